using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.FileSets;

/// <summary>
/// Tells whether a bare odometer is in km or in miles, from a file that gives the same vehicles' unit.
/// </summary>
internal static class OdometerComparison
{
    /// <summary>One vehicle's use may change by as much as a mile differs from a kilometre.</summary>
    private const int FewestVehicles = 3;

    /// <summary>Null if the files do not show it. The bare odometers must be read as km meanwhile.</summary>
    public static Unit? BareUnit(List<RecordSource> sources, List<FieldRecord> declarations)
    {
        var bare = sources.FindAll(source => source.HasBareOdometer);
        var withUnit = sources.FindAll(source => source is { HasOdometerWithUnit: true, HasBareOdometer: false });
        if (bare.Count == 0 || withUnit.Count == 0)
        {
            return null;
        }

        var deliveries = new Dictionary<string, DateTime>();
        foreach (var vehicle in declarations.OfType<VehicleRecord>().Where(vehicle => vehicle.InServiceAt is not null))
        {
            deliveries[NameKeys.TwinKey(vehicle.Vehicle)] = vehicle.InServiceAt!.Value;
        }

        var trueRates = NewestRates(withUnit, deliveries);
        var ratios = NewestRates(bare, deliveries)
            .Where(rate => trueRates.ContainsKey(rate.Key))
            .Select(rate => trueRates[rate.Key].KmPerDay / rate.Value.KmPerDay)
            .Order()
            .ToList();
        if (ratios.Count < FewestVehicles)
        {
            return null;
        }

        // The ratio is the size of the bare unit in km; the root lies half-way between the two on a log scale.
        var isNearerMiles = ratios[ratios.Count / 2] > Math.Sqrt(Unit.Miles.Size);
        return isNearerMiles ? Unit.Miles : Unit.Kilometres;
    }

    /// <summary>By vehicle, its mean use from its delivery to its newest reading.</summary>
    private static Dictionary<string, DailyDistance> NewestRates(
        List<RecordSource> sources,
        Dictionary<string, DateTime> deliveries
    )
    {
        var rates = new Dictionary<string, DailyDistance>();
        var messages = sources.SelectMany(source => source.Records, (_, draft) => draft.Serialised());
        foreach (var record in RecordParser.ValidAmong(messages).OfType<VehicleEventRecord>())
        {
            var vehicle = NameKeys.TwinKey(record.Vehicle);
            var km = Kilometres(record);
            var isUsable = deliveries.TryGetValue(vehicle, out var delivery) && record.At > delivery && km > 0;
            if (isUsable && !(rates.GetValueOrDefault(vehicle)?.At >= record.At))
            {
                rates[vehicle] = new DailyDistance(record.At, km / (record.At - delivery).TotalDays);
            }
        }

        return rates;
    }

    private static double Kilometres(VehicleEventRecord record) =>
        record.Counters?.Max(counter => counter.Value * Unit.Named(counter.Key)?.FactorTo(Unit.Kilometres)) ?? 0;

    private sealed record DailyDistance(DateTime At, double KmPerDay);
}
