using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.Fleet.Alerts;

public static class UsageAlerts
{
    private const double RecentDays = 92,
        Sigmas = 4.5,
        SmallestChange = 0.03;
    private const int MinVehicles = 20;

    /// <summary>Compares each vehicle's share of intensive months in the last quarter with its own earlier share, so deliveries are no shift.</summary>
    public static AlertCondition? MixShifted(FleetSnapshot fleet)
    {
        var intensive = fleet.Profiles.Profiles.Count - 1;
        if (intensive < 1)
        {
            return null;
        }

        var pairs = fleet
            .Vehicles.Select(
                (vehicle, i) =>
                    fleet
                        .Profiles.States[i]
                        .Select((state, period) => (State: state, End: vehicle.History.Periods!.Edges[period + 1]))
                        .Where(month => month.State >= 0)
                        .ToLookup(
                            month => month.End > fleet.AsOfDay - RecentDays,
                            month => month.State == intensive ? 1.0 : 0
                        )
            )
            .Where(months => months[true].Any() && months[false].Count() >= 6)
            .Select(months => (Before: months[false].Average(), Recent: months[true].Average()))
            .ToList();
        if (pairs.Count < MinVehicles)
        {
            return null;
        }

        double before = pairs.Average(pair => pair.Before),
            recent = pairs.Average(pair => pair.Recent);

        // Intensive spells are rare and long, so a quarter without any would understate its own variance.
        var variance = Math.Max(
            pairs.Select(pair => pair.Recent - pair.Before).Variance(),
            0.5 * before * (1 - before)
        );
        return Math.Abs(recent - before) < Math.Max(SmallestChange, Sigmas * Math.Sqrt(variance / pairs.Count))
            ? null
            : new AlertCondition(
                AlertKinds.UsageMix,
                recent > before ? Severity.Warning : Severity.Info,
                $"The share of intensive months was {recent:0.#%} in the last quarter, against {before:0.#%} before, on the same {pairs.Count} vehicles; forecasts drift back towards the earlier mix, so try the new share as a what-if.",
                new
                {
                    Before = before,
                    Recent = recent,
                    Vehicles = pairs.Count,
                },
                recent > before ? "up" : "down"
            );
    }
}
