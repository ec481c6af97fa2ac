using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.TestBed;

/// <summary>A record, and the day on which it became known.</summary>
public sealed record DatedRecord(FieldRecord Record, double KnownOn);

/// <summary>One generated history of a <see cref="DriftFleet"/>, which can be looked at as it was on any day.</summary>
public sealed record FleetLife(IReadOnlyList<DatedRecord> Records, IReadOnlyList<double> FailureDays, double ChangeDay)
{
    public static ComponentRecord Pump { get; } = new() { Id = "pump", Component = "pump" };

    /// <summary>Counted from 1. The day of the last failure if there were fewer.</summary>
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
