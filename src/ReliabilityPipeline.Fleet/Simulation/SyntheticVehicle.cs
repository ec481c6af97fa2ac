using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Simulation;

/// <summary>One vehicle's history, a month at a time.</summary>
internal sealed class SyntheticVehicle(SyntheticFleet fleet, VehicleRecord vehicle, SeededRandom random)
{
    private const double Persistence = 0.4,
        MonthlyVariation = 0.25;
    private const int WearSteps = 6,
        MonthsBetweenInspections = 3;
    private readonly List<FieldRecord> _records = [vehicle];
    private readonly double[] _counters = new double[SyntheticFleet.Counters.Length],
        _month = new double[SyntheticFleet.Counters.Length];
    private DateTime _from = vehicle.InServiceAt!.Value;
    private double _days;

    public List<FieldRecord> Records()
    {
        var parts = fleet
            .Components.Where(component => component.Record.Models?.Contains(vehicle.Model) ?? true)
            .SelectMany(component =>
                Enumerable
                    .Range(1, component.Record.PerVehicle)
                    .Select(position => new Part(
                        component,
                        component.Record.PerVehicle > 1 ? $"{position}" : null,
                        random.NextExponential()
                    ))
            )
            .ToList();
        var (level, isIntensive) = (
            random.NextFactor(fleet.LevelVariation),
            random.NextDouble() < fleet.IntensiveShare
        );
        for (var month = 1; _from < fleet.End; month++)
        {
            _days = Math.Min(Days.PerMonth, (fleet.End - _from).TotalDays);
            if (random.NextDouble() > Persistence)
            {
                isIntensive = random.NextDouble() < fleet.IntensiveShare;
            }

            for (var c = 0; c < _month.Length; c++)
            {
                _month[c] =
                    level
                    * (fleet.UsageFactor?.Invoke(_from) ?? 1)
                    * SyntheticFleet.MonthlyUsage[isIntensive ? 1 : 0][c]
                    * random.NextFactor(MonthlyVariation);
            }

            // An engine cannot run for more hours than a month has.
            _month[0] = Math.Min(_month[0], 700);
            foreach (var part in parts)
            {
                var scale = Array.IndexOf(SyntheticFleet.Counters, part.Component.Record.Scale);
                var usage = scale < 0 ? _days : _month[scale] * _days / Days.PerMonth;
                if (part.Component.Wear is { } wear)
                {
                    Wear(part, wear, usage, month % MonthsBetweenInspections == 0);
                }
                else
                {
                    Age(part, usage);
                }
            }

            _records.Add(
                new UsageRecord
                {
                    Id = NextId(),
                    Vehicle = vehicle.Vehicle,
                    At = TimeAt(1),
                    Counters = CountersAt(1),
                }
            );
            for (var c = 0; c < _month.Length; c++)
            {
                _counters[c] += _month[c] * _days / Days.PerMonth;
            }

            _from = TimeAt(1);
        }

        return _records;
    }

    /// <summary>A part fails when its cumulative hazard uses up a unit exponential.</summary>
    private void Age(Part part, double usage)
    {
        var (life, factor) = (part.Component.Life!, part.Component.HazardFactor?.Invoke(vehicle, _from) ?? 1);
        for (double used = 0; ; )
        {
            var hazard = factor * (life.LogSurvival(part.Age) - life.LogSurvival(part.Age + usage - used));
            if (hazard < part.HazardLeft)
            {
                (part.Age, part.HazardLeft) = (part.Age + usage - used, part.HazardLeft - hazard);
                return;
            }

            used = Math.Min(
                usage,
                used + life.AgeAtLogSurvival(life.LogSurvival(part.Age) - part.HazardLeft / factor) - part.Age
            );
            Fail(part, used / usage);
        }
    }

    private void Wear(Part part, WearModel model, double usage, bool isInspected)
    {
        var thresholds = part.Component.Record.Thresholds!;
        for (var step = 1; step <= WearSteps; step++)
        {
            double Rise(int process) =>
                WearModel.Draw(model.Drift(process, part.Age, part.Age + usage / WearSteps), model.Gamma, random);
            var common = Rise(0);
            foreach (var (k, name) in thresholds.Keys.Index())
            {
                part.Wear[name] = part.Wear.GetValueOrDefault(name) + common + Rise(k + 1);
            }

            part.Age += usage / WearSteps;
            if (thresholds.Any(pair => part.Wear[pair.Key] >= pair.Value))
            {
                Fail(part, (double)step / WearSteps);
            }
        }

        if (!isInspected || part.Wear.Count == 0)
        {
            return;
        }

        _records.Add(
            new DiagnosticRecord
            {
                Id = NextId(),
                Vehicle = vehicle.Vehicle,
                At = TimeAt(1),
                Component = part.Component.Record.Component,
                Position = part.Position,
                Counters = CountersAt(1),
                Measurements = part.Wear.ToDictionary(pair => pair.Key, pair => Math.Round(pair.Value, 4)),
            }
        );
    }

    private void Fail(Part part, double share)
    {
        (part.Age, part.HazardLeft) = (0, random.NextExponential());
        part.Wear.Clear();
        var (component, at) = (part.Component.Record, TimeAt(share));
        DateTime? reported =
            part.Component.ReportingDays > 0
                ? at.AddDays(Math.Ceiling(part.Component.ReportingDays * random.NextGamma(2) / 2))
                : null;
        if (component.FaultCodes is [var code, ..])
        {
            _records.Add(
                new DiagnosticRecord
                {
                    Id = NextId(),
                    Vehicle = vehicle.Vehicle,
                    At = at,
                    Code = code,
                    Status = DiagnosticStatus.Confirmed,
                    Position = part.Position,
                    Counters = CountersAt(share),
                }
            );
        }

        if (!(reported > fleet.End))
        {
            _records.Add(
                new WarrantyRecord
                {
                    Id = NextId(),
                    Vehicle = vehicle.Vehicle,
                    At = at,
                    Component = component.Component,
                    ReportedAt = reported,
                    Position = part.Position,
                    Counters = CountersAt(share),
                }
            );
        }
    }

    private string NextId() => $"{vehicle.Id}-{_records.Count}";

    private DateTime TimeAt(double share) => _from.AddSeconds(Math.Round(share * _days * 86_400));

    private Dictionary<string, double> CountersAt(double share) =>
        SyntheticFleet
            .Counters.Index()
            .ToDictionary(
                counter => counter.Item,
                counter =>
                    Math.Round(_counters[counter.Index] + share * _month[counter.Index] * _days / Days.PerMonth, 2)
            );

    private sealed class Part(SyntheticComponent component, string? position, double hazardLeft)
    {
        public SyntheticComponent Component => component;

        public string? Position => position;

        public double Age { get; set; }

        public double HazardLeft { get; set; } = hazardLeft;

        public Dictionary<string, double> Wear { get; } = [];
    }
}
