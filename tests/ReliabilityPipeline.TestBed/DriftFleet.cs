using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.TestBed;

/// <summary>1,000 vehicles on the calendar scale, in 3 models, 4 depots and 10 lots, whose failure rate may change at the 100th failure.</summary>
public sealed record DriftFleet(LifeDistribution Life)
{
    public const int FailuresBeforeChange = 100;
    private const int Vehicles = 1000,
        LastDay = 4500;
    private static readonly double Start = Days.Of(Dates.Utc(2008, 1, 1));

    public static Cohort BadLot { get; } = new("lot", "L7");

    public double DeliveryDays { get; init; } = 1800;

    public double FleetFactor { get; init; } = 1;

    public double BadLotFactor { get; init; } = 1;

    /// <summary>The lot goes into every other vehicle delivered from the change on, and is not spread over all deliveries.</summary>
    public bool BadLotArrivesLate { get; init; }

    public double MeanDelayDays { get; init; }

    public FleetLife Live(SeededRandom random)
    {
        double[] delivered =
        [
            .. Enumerable.Range(0, Vehicles).Select(v => Start + Math.Floor(DeliveryDays * v / Vehicles)),
        ];
        var changeDay = delivered
            .SelectMany((day, v) => Failures(day, double.PositiveInfinity, 1, random.Fork(v)))
            .Order()
            .ElementAt(FailuresBeforeChange - 1);
        var firstLate = Math.Min(Vehicles * 4 / 5, delivered.Count(day => day <= changeDay));
        var (records, failures) = (new List<(FieldRecord, double)>(), new List<double>());
        foreach (var (v, day) in delivered.Index())
        {
            var lot =
                !BadLotArrivesLate ? v % 10
                : v >= firstLate && v < firstLate + Vehicles / 5 && v % 2 == 0 ? 7
                : (8 + random.Next(9)) % 10;
            records.Add(
                (
                    new VehicleRecord
                    {
                        Id = $"{v}",
                        Vehicle = $"{v}",
                        InServiceAt = Days.ToTime(day),
                        Model = $"M{random.Next(3)}",
                        Depot = $"D{random.Next(4)}",
                        Attributes = new Dictionary<string, string> { ["lot"] = $"L{lot}" },
                    },
                    day
                )
            );
            foreach (
                var failure in Failures(day, changeDay, FleetFactor * (lot == 7 ? BadLotFactor : 1), random.Fork(v))
            )
            {
                failures.Add(failure);
                records.Add(
                    (
                        new WarrantyRecord
                        {
                            Id = $"{failures.Count}",
                            Vehicle = $"{v}",
                            Component = "pump",
                            At = Days.ToTime(failure),
                        },
                        failure + MeanDelayDays * random.NextGamma(2) / 2
                    )
                );
            }
        }

        return new FleetLife(records, [.. failures.Order()], changeDay);
    }

    /// <summary>Each part spends one unit exponential of cumulative hazard, faster after the change.</summary>
    private IEnumerable<double> Failures(double fitted, double changeDay, double factor, SeededRandom random)
    {
        while (true)
        {
            double budget = random.NextExponential(),
                beforeChange = double.IsFinite(changeDay) ? -Life.LogSurvival(Math.Max(0, changeDay - fitted)) : budget;
            fitted += Life.AgeAtLogSurvival(
                -Math.Min(budget, beforeChange) - Math.Max(0, budget - beforeChange) / factor
            );
            if (fitted > Start + LastDay)
            {
                yield break;
            }

            yield return fitted;
        }
    }
}

/// <summary>One generated history, with the day on which each record became known.</summary>
public sealed record FleetLife(
    IReadOnlyList<(FieldRecord Record, double KnownOn)> Records,
    IReadOnlyList<double> FailureDays,
    double ChangeDay
)
{
    public static ComponentRecord Pump { get; } = new() { Id = "pump", Component = "pump" };

    public double DayOfFailure(int number) => FailureDays[Math.Min(number, FailureDays.Count) - 1];

    /// <summary>Infinite for a day that never came.</summary>
    public double FailuresSinceChange(double? until) =>
        until is null ? double.PositiveInfinity : FailureDays.Count(day => day > ChangeDay && day <= until);

    public IEnumerable<FieldRecord> KnownOn(double day) =>
        Records.Where(item => item.KnownOn <= day).Select(item => item.Record).Prepend(Pump);

    public FleetSnapshot Snapshot(double day, params FieldRecord[] more) =>
        FleetSnapshot.Of(KnownOn(day).Concat(more), Days.ToTime(day + 1), asOf: Days.ToTime(day));

    public ComponentHistory History(double day) => new(Snapshot(day), Pump);

    public DriftReport Detect(double day, params FieldRecord[] more) =>
        new DriftDetector(Snapshot(day, more), Pump, new DriftOptions()).Run();
}
