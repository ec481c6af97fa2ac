using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>Dates a vehicle of which not even the build date is known.</summary>
public static class UnknownDelivery
{
    /// <summary>Readings closer together say too little of a vehicle's rate to follow it back.</summary>
    private const double ShortestSpanDays = 90;

    /// <summary>A counter that points further back was not rising at its usual rate.</summary>
    private const double LongestServiceDays = 40 * Days.PerYear;

    /// <summary>As a vehicle's build date, it says that the date is not known.</summary>
    public static DateTime Mark { get; } = new(1900, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    internal static bool IsOf(VehicleRecord vehicle) => vehicle.InServiceAt is null && vehicle.BuiltAt == Mark;

    /// <summary>The declaration, dated where it must and can be by following a counter back to 0.</summary>
    internal static VehicleRecord? Dated(
        VehicleRecord? vehicle,
        IEnumerable<VehicleBoundRecord> records,
        ICollection<Finding> findings
    )
    {
        if (vehicle?.BuiltAt != Mark)
        {
            return vehicle;
        }

        if (vehicle.InServiceAt is not null)
        {
            return vehicle with { BuiltAt = null };
        }

        var events = records
            .OfType<VehicleEventRecord>()
            .Where(record => record.At > DateTime.UnixEpoch.AddDays(1))
            .ToList();
        var counters = events
            .SelectMany(record => record.Counters?.Keys ?? [])
            .Distinct()
            .Order(StringComparer.Ordinal);
        if (
            counters.Select(counter => TimeOfZero(events, counter)).FirstOrDefault(time => time is not null)
            is not { } zero
        )
        {
            return vehicle;
        }

        DateTime?[] limits = [zero, events.Min(record => record.At), vehicle.RetiredAt];
        var start = limits.Min()!.Value.Date;
        var message =
            $"vehicle '{vehicle.Vehicle}' has no in-service date; {start:yyyy-MM-dd} is imputed from its readings";
        findings.Add(Finding.On(vehicle, FindingKind.Imputed, message));
        return vehicle with { InServiceAt = start, BuiltAt = null };
    }

    /// <summary>
    /// For a vehicle without such readings: a day on which others entered service, and it could have.
    /// </summary>
    /// <param name="share">Between 0 and 1; it picks the day.</param>
    /// <returns>Null if neither the fleet nor the vehicle's own records give any day.</returns>
    internal static double? DayAmong(double[] sortedDeliveryDays, VehicleHistory history, double share)
    {
        var retiredDay = history.Declaration!.RetiredAt is { } retired ? Days.Of(retired) : double.PositiveInfinity;
        var latestDay = Math.Min(history.FirstEventDay, retiredDay);
        var possible = Array.FindAll(sortedDeliveryDays, day => day <= latestDay);
        if (possible.Length > 0)
        {
            return Tails.Quantile(possible, share);
        }

        return double.IsFinite(latestDay) ? latestDay : null;
    }

    /// <summary>
    /// The median over pairs of readings half the history apart, so that a few bad ones do not matter.
    /// </summary>
    private static DateTime? TimeOfZero(List<VehicleEventRecord> events, string counter)
    {
        var readings = events
            .Where(record => record.Counters?.ContainsKey(counter) is true)
            .Select(record => new CounterReading(Days.Of(record.At), record.Counters![counter]))
            .OrderBy(reading => reading.Day)
            .ThenBy(reading => reading.Value)
            .ToList();

        var zeroDays = new List<double>();
        foreach (var (early, late) in readings.Zip(readings.Skip((readings.Count + 1) / 2)))
        {
            var span = late.Day - early.Day;
            var daysSinceZero = early.Value * span / (late.Value - early.Value);
            if (span >= ShortestSpanDays && late.Value > early.Value && daysSinceZero <= LongestServiceDays)
            {
                zeroDays.Add(early.Day - daysSinceZero);
            }
        }

        zeroDays.Sort();
        return zeroDays.Count == 0 ? null : Days.ToTime(zeroDays[zeroDays.Count / 2]);
    }
}
