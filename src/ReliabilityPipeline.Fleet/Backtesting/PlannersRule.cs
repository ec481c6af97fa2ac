using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Backtesting;

/// <summary>
/// What a good planner does without a life model: a negative binomial on the spares per vehicle and day of the last
/// four horizons, as scattered as those were, and wider for resting on so few.
/// </summary>
internal static class PlannersRule
{
    private const int Horizons = 4;

    public static DemandDistribution Demand(ComponentHistory history, double horizonDays, bool hasCover)
    {
        var today = history.Fleet.AsOfDay;
        var service = ServiceOf(history, hasCover);
        double VehicleDays(double from, double to) =>
            service.Sum(span => Math.Max(0, Math.Min(to, span.Until) - Math.Max(from, span.From)));

        Experience Between(double from, double to) =>
            new(history.SpareDays.Count(day => day > from && day <= to), VehicleDays(from, to));

        return Demand(today, horizonDays, Between, VehicleDays(today, today + horizonDays));
    }

    /// <param name="between">The spares and the exposure after one day and up to another.</param>
    public static DemandDistribution Demand(
        double today,
        double horizonDays,
        Func<double, double, Experience> between,
        double comingExposure
    )
    {
        var past = new List<Experience>();
        for (var back = 0; back < Horizons; back++)
        {
            var to = today - back * horizonDays;
            past.Add(between(to - horizonDays, to));
        }

        past.RemoveAll(horizon => horizon.Exposure == 0);
        var spares = past.Sum(horizon => horizon.Count);
        if (spares == 0)
        {
            return DemandDistribution.None;
        }

        var rate = spares / past.Sum(horizon => horizon.Exposure);
        var chiSquare = past.Sum(horizon =>
            Math.Pow(horizon.Count - rate * horizon.Exposure, 2) / (rate * horizon.Exposure)
        );
        var scatter = Math.Max(1, chiSquare / Math.Max(1, past.Count - 1));

        var mean = rate * comingExposure;
        return CountDistribution.Of(mean, mean * scatter * (1 + mean / spares));
    }

    private static List<WatchedDays> ServiceOf(ComponentHistory history, bool hasCover)
    {
        var service = new List<WatchedDays>();
        foreach (
            var (index, vehicle) in history
                .Fleet.Vehicles.Index()
                .Where(vehicle => history.Family.IsCarriedBy(vehicle.Item))
        )
        {
            var coverEnd = hasCover ? history.WindowOn(index).WarrantyEndDay : double.PositiveInfinity;
            service.Add(
                new WatchedDays(
                    WatchWindow.FirstDay(vehicle, recordsStart: double.NegativeInfinity),
                    Math.Min(coverEnd, vehicle.RetiredDay)
                )
            );
        }

        return service;
    }

    private readonly record struct WatchedDays(double From, double Until);
}
