using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Synthetic;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>The generated fleets and further readings that are fed to whole workers.</summary>
internal static class StudyFleets
{
    /// <summary>Each component's life is longer by this share of the shortest, so that no two are alike.</summary>
    private const double LifeStep = 0.03;

    public static string ComponentName(int index) => $"part-{index}";

    /// <param name="shortestLife">The Weibull scale of the first component, in kilometres.</param>
    public static SyntheticFleet Create(int vehicles, int components, double shortestLife)
    {
        var parts = new SyntheticComponent[components];
        for (var index = 0; index < components; index++)
        {
            var life = shortestLife * (1 + LifeStep * index);
            parts[index] = Messages.Part(ComponentName(index), life);
        }

        return Messages.Fleet(vehicles, parts);
    }

    /// <summary>The readings of the fleet's last day.</summary>
    public static List<UsageRecord> LastReadings(SyntheticFleet fleet) =>
        [.. fleet.Records().OfType<UsageRecord>().Where(reading => reading.At == fleet.End)];

    /// <summary>A later reading of the same vehicle, in which only the kilometres have moved.</summary>
    public static UsageRecord Later(UsageRecord reading, string id, TimeSpan after, double kilometres)
    {
        var counters = new Dictionary<string, double>();
        foreach (var (name, value) in reading.Counters!)
        {
            var added = name == "km" ? kilometres : 0;
            counters[name] = value + added;
        }

        return reading with
        {
            Id = id,
            At = reading.At + after,
            Counters = counters,
        };
    }
}
