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

        var delivered = declarations.OfType<VehicleRecord>().Where(vehicle => vehicle.InServiceAt is not null);
        var deliveries = delivered.ToLookup(one => NameKeys.TwinKey(one.Vehicle), one => one.InServiceAt!.Value);
        var trueRates = NewestRates(withUnit, deliveries);
        var ratios = NewestRates(bare, deliveries)
            .Where(rate => trueRates.ContainsKey(rate.Key))
            .Select(rate => trueRates[rate.Key] / rate.Value)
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

    /// <summary>By vehicle, its mean km a day from its delivery to its newest reading.</summary>
    private static Dictionary<string, double> NewestRates(
        List<RecordSource> sources,
        ILookup<string, DateTime> deliveries
    )
    {
        var messages = sources.SelectMany(source => source.Records, (_, draft) => draft.Serialised());
        var readings =
            from record in RecordParser.ValidAmong(messages).OfType<VehicleEventRecord>()
            let vehicle = NameKeys.TwinKey(record.Vehicle)
            from delivery in deliveries[vehicle].TakeLast(1)
            where record.At > delivery && Kilometres(record) > 0
            group (record.At, Rate: Kilometres(record) / (record.At - delivery).TotalDays) by vehicle;
        return readings.ToDictionary(vehicle => vehicle.Key, vehicle => vehicle.MaxBy(reading => reading.At).Rate);
    }

    private static double Kilometres(VehicleEventRecord record) =>
        record.Counters?.Max(counter => counter.Value * Unit.Named(counter.Key)?.FactorTo(Unit.Kilometres)) ?? 0;
}
