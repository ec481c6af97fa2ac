using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>Treats counters such as <c>km</c> and <c>miles</c> as one counter in two units.</summary>
internal static class CounterUnits
{
    /// <summary>Where a vehicle's records use several units of one counter, each gets its reading in all.</summary>
    public static List<VehicleEventRecord> Aligned(List<VehicleEventRecord> events)
    {
        var names = events.SelectMany(record => record.Counters?.Keys ?? []).Distinct().ToList();
        var mixed = names.FindAll(name => names.Exists(other => other != name && Factor(other, name) is not null));
        return mixed.Count == 0 ? events : events.ConvertAll(record => WithAll(record, mixed));
    }

    /// <summary>The reading on a scale, in whichever unit it was given; null if there is none.</summary>
    public static double? Reading(IReadOnlyDictionary<string, double> counters, string scale) =>
        NameFor(counters, scale) is { } name ? counters[name] * (Factor(name, scale) ?? 1) : null;

    /// <summary>The track on a scale, in whichever unit it was kept; null if there is none.</summary>
    public static CounterTrack? Track(IReadOnlyDictionary<string, CounterTrack> tracks, string scale) =>
        NameFor(tracks, scale) switch
        {
            null => null,
            var name when name == scale => tracks[name],
            var name => tracks[name].Times(Factor(name, scale)!.Value),
        };

    public static double? Factor(string from, string to) => UsageUnit.Named(from)?.FactorTo(UsageUnit.Named(to));

    /// <summary>The counter that feeds a scale; null if none does.</summary>
    public static string? NameFor<T>(IReadOnlyDictionary<string, T> byCounter, string scale) =>
        byCounter.ContainsKey(scale)
            ? scale
            : byCounter.Keys.Where(name => Factor(name, scale) is not null).Min(StringComparer.Ordinal);

    private static VehicleEventRecord WithAll(VehicleEventRecord record, List<string> names)
    {
        if (record.Counters is not { } given)
        {
            return record;
        }

        var counters = given.ToDictionary();
        foreach (var name in names)
        {
            if (Reading(given, name) is { } value)
            {
                counters[name] = value;
            }
        }

        return record with
        {
            Counters = counters,
        };
    }
}
