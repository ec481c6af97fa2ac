using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Synthetic;

/// <summary>
/// A component with a known truth: it fails by <paramref name="Life"/>, or by <see cref="Wear"/> reaching its
/// thresholds.
/// </summary>
public sealed record SyntheticComponent(ComponentRecord Record, LifeDistribution? Life)
{
    /// <summary>Its characteristics are the thresholds' names, in order.</summary>
    public WearModel? Wear { get; init; }

    /// <summary>Multiplies the hazard of a vehicle's parts from a time on.</summary>
    public Func<VehicleRecord, DateTime, double>? HazardFactor { get; init; }

    /// <summary>The mean days from a repair to its claim being reported.</summary>
    public double ReportingDays { get; init; }
}

/// <summary>
/// Generates a fleet's records from known truths, for the demo, tests and studies. Usage follows the two profiles of
/// Ducros and Pamphile: 96.5% of months nominal and 3.5% intensive, over three counters.
/// </summary>
public sealed record SyntheticFleet(
    int Vehicles,
    DateTime Start,
    DateTime End,
    IReadOnlyList<SyntheticComponent> Components
)
{
    internal static readonly string[] Counters = ["hours", "km", "cycles"];

    /// <summary>The mean usage in a nominal month, in the order of <see cref="Counters"/>.</summary>
    internal static readonly double[] NominalMonth = [84, 559, 189];

    /// <summary>The same in an intensive month.</summary>
    internal static readonly double[] IntensiveMonth = [426, 5474, 115];

    /// <summary>Vehicles enter service evenly over this share of the time.</summary>
    public double DeliveryShare { get; init; } = 0.8;

    public double IntensiveShare { get; init; } = 0.035;

    /// <summary>How vehicles differ from each other, as a coefficient of variation.</summary>
    public double LevelVariation { get; init; } = 0.25;

    /// <summary>Multiplies every vehicle's usage at a time.</summary>
    public Func<DateTime, double>? UsageFactor { get; init; }

    /// <summary>Gives a vehicle its model, depot and attributes, by its number.</summary>
    public Func<VehicleRecord, int, VehicleRecord>? Describe { get; init; }

    public long Seed { get; init; } = 1;

    /// <summary>The catalogue, then each vehicle's records, with a reading every month.</summary>
    public IEnumerable<FieldRecord> Records()
    {
        var catalogue = Components.Select(FieldRecord (component) => component.Record);
        var histories = Enumerable.Range(0, Vehicles).SelectMany(RecordsOfVehicle);
        return catalogue.Concat(histories);
    }

    private List<FieldRecord> RecordsOfVehicle(int number)
    {
        var deliveryDay = Math.Floor((End - Start).TotalDays * DeliveryShare * number / Vehicles);
        var plain = new VehicleRecord
        {
            Id = $"v{number}",
            Vehicle = $"V{number:000000}",
            InServiceAt = Start.AddDays(deliveryDay),
        };
        var described = Describe?.Invoke(plain, number) ?? plain;
        return new SyntheticVehicle(this, described, new SeededRandom(Seed).Fork(number)).Records();
    }
}
