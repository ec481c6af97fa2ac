using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Synthetic;

/// <summary>One vehicle's history, a month at a time.</summary>
internal sealed class SyntheticVehicle(SyntheticFleet fleet, VehicleRecord vehicle, SeededRandom random)
{
    /// <summary>The chance that a month keeps the last one's profile, so that intensive months come in runs.</summary>
    private const double Persistence = 0.4;

    /// <summary>How months of one profile differ from each other, as a coefficient of variation.</summary>
    private const double MonthlyVariation = 0.25;

    /// <summary>An engine cannot run for more hours than a month has.</summary>
    private const double MostHoursPerMonth = 700;

    /// <summary>Wear rises in this many steps a month, which dates a failure to within a few days.</summary>
    private const int WearSteps = 6;

    /// <summary>Wear is measured once a quarter.</summary>
    private const int MonthsBetweenInspections = 3;

    /// <summary>Reporting delays are gamma with this shape: seldom immediate, and with a long tail.</summary>
    private const double DelayShape = 2;

    /// <summary>Records carry rounded numbers, as real ones do.</summary>
    private const int CounterDecimals = 2;

    /// <summary>Wear is small beside usage, so it keeps more decimals.</summary>
    private const int WearDecimals = 4;

    /// <summary>Times within a month are given as shares of it.</summary>
    private const double EndOfMonth = 1;

    private readonly List<FieldRecord> _records = [vehicle];

    /// <summary>The counters at the start of the present month.</summary>
    private readonly double[] _counters = new double[SyntheticFleet.Counters.Length];

    /// <summary>What the present month adds to each counter, if it runs its full length.</summary>
    private readonly double[] _usagePerMonth = new double[SyntheticFleet.Counters.Length];

    private DateTime _monthStart = vehicle.InServiceAt!.Value;

    /// <summary>The length of the present month; the last one is cut short.</summary>
    private double _monthDays;

    public List<FieldRecord> Records()
    {
        var parts = NewParts();
        var level = random.NextFactor(fleet.LevelVariation);
        var isIntensive = DrawIsIntensive();
        for (var month = 1; _monthStart < fleet.End; month++)
        {
            if (random.NextDouble() > Persistence)
            {
                isIntensive = DrawIsIntensive();
            }

            StartMonth(level, isIntensive);
            foreach (var part in parts)
            {
                Use(part, isInspected: month % MonthsBetweenInspections == 0);
            }

            EndMonth();
        }

        return _records;
    }

    private List<SyntheticPart> NewParts()
    {
        var parts = new List<SyntheticPart>();
        foreach (var component in fleet.Components)
        {
            var isCarried = component.Record.Models?.Contains(vehicle.Model, StringComparer.OrdinalIgnoreCase) ?? true;
            if (!isCarried)
            {
                continue;
            }

            var count = component.Record.PerVehicle;
            for (var number = 1; number <= count; number++)
            {
                var position = count > 1 ? $"{number}" : null;
                parts.Add(new SyntheticPart(component, position, random.NextExponential()));
            }
        }

        return parts;
    }

    private bool DrawIsIntensive() => random.NextDouble() < fleet.IntensiveShare;

    private void StartMonth(double level, bool isIntensive)
    {
        _monthDays = Math.Min(Days.PerMonth, (fleet.End - _monthStart).TotalDays);

        var means = isIntensive ? SyntheticFleet.IntensiveMonth : SyntheticFleet.NominalMonth;
        var fleetFactor = fleet.UsageFactor?.Invoke(_monthStart) ?? 1;
        for (var counter = 0; counter < _usagePerMonth.Length; counter++)
        {
            _usagePerMonth[counter] = level * fleetFactor * means[counter] * random.NextFactor(MonthlyVariation);
        }

        var hours = Array.IndexOf(SyntheticFleet.Counters, "hours");
        _usagePerMonth[hours] = Math.Min(_usagePerMonth[hours], MostHoursPerMonth);
    }

    private void EndMonth()
    {
        var reading = new UsageRecord
        {
            Id = NextId(),
            Vehicle = vehicle.Vehicle,
            At = TimeAt(EndOfMonth),
            Counters = CountersAt(EndOfMonth),
        };
        _records.Add(reading);

        for (var counter = 0; counter < _counters.Length; counter++)
        {
            _counters[counter] += UsageUpTo(EndOfMonth, counter);
        }

        _monthStart = TimeAt(EndOfMonth);
    }

    /// <summary>Puts a part through the present month.</summary>
    private void Use(SyntheticPart part, bool isInspected)
    {
        var counter = Array.IndexOf(SyntheticFleet.Counters, part.Component.Record.Scale);
        var isOnCalendar = counter < 0;
        var usage = isOnCalendar ? _monthDays : UsageUpTo(EndOfMonth, counter);
        if (part.Component.Wear is not { } model)
        {
            Age(part, usage);
            return;
        }

        Wear(part, model, usage);
        if (isInspected && part.Wear.Count > 0)
        {
            Inspect(part);
        }
    }

    /// <summary>A part fails when its cumulative hazard uses up a unit exponential.</summary>
    private void Age(SyntheticPart part, double usage)
    {
        var life = part.Component.Life!;
        var factor = part.Component.HazardFactor?.Invoke(vehicle, _monthStart) ?? 1;
        double used = 0;
        while (true)
        {
            var logSurvival = life.LogSurvival(part.Age);
            var ageAtEnd = part.Age + usage - used;
            var hazard = factor * (logSurvival - life.LogSurvival(ageAtEnd));
            if (hazard < part.HazardLeft)
            {
                part.Age = ageAtEnd;
                part.HazardLeft -= hazard;
                return;
            }

            var ageAtFailure = life.AgeAtLogSurvival(logSurvival - part.HazardLeft / factor);
            used = Math.Min(usage, used + ageAtFailure - part.Age);
            Fail(part, used / usage);
        }
    }

    /// <summary>A part fails when any characteristic reaches its threshold.</summary>
    private void Wear(SyntheticPart part, WearModel model, double usage)
    {
        var thresholds = part.Component.Record.Thresholds!;
        var usagePerStep = usage / WearSteps;
        for (var step = 1; step <= WearSteps; step++)
        {
            // Process 0 is common to all characteristics; their own processes follow it.
            var common = DrawRise(model, process: 0, part.Age, usagePerStep);
            foreach (var (index, name) in thresholds.Keys.Index())
            {
                var own = DrawRise(model, process: index + 1, part.Age, usagePerStep);
                part.Wear[name] = part.Wear.GetValueOrDefault(name) + common + own;
            }

            part.Age += usagePerStep;
            if (thresholds.Any(threshold => part.Wear[threshold.Key] >= threshold.Value))
            {
                Fail(part, (double)step / WearSteps);
            }
        }
    }

    private double DrawRise(WearModel model, int process, double age, double usage) =>
        WearModel.Draw(model.Drift(process, age, age + usage), model.Gamma, random);

    private void Inspect(SyntheticPart part)
    {
        var inspection = new DiagnosticRecord
        {
            Id = NextId(),
            Vehicle = vehicle.Vehicle,
            At = TimeAt(EndOfMonth),
            Component = part.Component.Record.Component,
            Position = part.Position,
            Counters = CountersAt(EndOfMonth),
            Measurements = part.Wear.ToDictionary(wear => wear.Key, wear => Math.Round(wear.Value, WearDecimals)),
        };
        _records.Add(inspection);
    }

    /// <summary>Replaces the part at a share of the month, and records the fault code and the claim.</summary>
    private void Fail(SyntheticPart part, double share)
    {
        part.Age = 0;
        part.HazardLeft = random.NextExponential();
        part.Wear.Clear();

        if (part.Component.Record.FaultCodes is [var code, ..])
        {
            AddFaultCode(part, code, share);
        }

        var reportedAt = DrawReportTime(part.Component, TimeAt(share));
        var isStillOnItsWay = reportedAt > fleet.End;
        if (!isStillOnItsWay)
        {
            AddClaim(part, reportedAt, share);
        }
    }

    private DateTime? DrawReportTime(SyntheticComponent component, DateTime failedAt)
    {
        if (component.ReportingDays > 0)
        {
            var delayDays = component.ReportingDays * random.NextGamma(DelayShape) / DelayShape;
            return failedAt.AddDays(Math.Ceiling(delayDays));
        }

        return null;
    }

    private void AddFaultCode(SyntheticPart part, string code, double share)
    {
        var fault = new DiagnosticRecord
        {
            Id = NextId(),
            Vehicle = vehicle.Vehicle,
            At = TimeAt(share),
            Code = code,
            Status = DiagnosticStatus.Confirmed,
            Position = part.Position,
            Counters = CountersAt(share),
        };
        _records.Add(fault);
    }

    private void AddClaim(SyntheticPart part, DateTime? reportedAt, double share)
    {
        var claim = new WarrantyRecord
        {
            Id = NextId(),
            Vehicle = vehicle.Vehicle,
            At = TimeAt(share),
            Component = part.Component.Record.Component,
            ReportedAt = reportedAt,
            Position = part.Position,
            Counters = CountersAt(share),
        };
        _records.Add(claim);
    }

    private string NextId() => $"{vehicle.Id}-{_records.Count}";

    private DateTime TimeAt(double share) =>
        _monthStart.AddSeconds(Math.Round(share * _monthDays * TimeSpan.SecondsPerDay));

    private double UsageUpTo(double share, int counter) => share * _usagePerMonth[counter] * _monthDays / Days.PerMonth;

    private Dictionary<string, double> CountersAt(double share)
    {
        var readings = new Dictionary<string, double>();
        foreach (var (counter, name) in SyntheticFleet.Counters.Index())
        {
            readings[name] = Math.Round(_counters[counter] + UsageUpTo(share, counter), CounterDecimals);
        }

        return readings;
    }

    /// <summary>The part that is at one position.</summary>
    private sealed class SyntheticPart(SyntheticComponent component, string? position, double hazardLeft)
    {
        public SyntheticComponent Component => component;

        public string? Position => position;

        public double Age { get; set; }

        /// <summary>The cumulative hazard that it can still take before it fails.</summary>
        public double HazardLeft { get; set; } = hazardLeft;

        public Dictionary<string, double> Wear { get; } = [];
    }
}
