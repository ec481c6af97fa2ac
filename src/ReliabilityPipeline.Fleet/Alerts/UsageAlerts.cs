using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Usage;

namespace ReliabilityPipeline.Fleet.Alerts;

/// <summary>Alerts about how the fleet is used.</summary>
public static class UsageAlerts
{
    /// <summary>The last quarter, at its longest.</summary>
    private const double RecentDays = 92;

    /// <summary>Standard errors that a shift must pass; many, as the test is repeated whenever records come.</summary>
    private const double Sigmas = 4.5;

    /// <summary>A large fleet makes any shift significant; one below this is not worth an alert.</summary>
    private const double SmallestChange = 0.03;

    /// <summary>Fewer vehicles give no trustworthy standard error.</summary>
    private const int MinVehicles = 20;

    /// <summary>Fewer months say too little about a vehicle's own earlier share.</summary>
    private const int MinEarlierMonths = 6;

    /// <summary>
    /// Intensive spells are rare and long, so a quarter without any would understate its own variance.
    /// </summary>
    private const double LeastShareOfMonthlyVariance = 0.5;

    /// <summary>
    /// Compares each vehicle's share of intensive months in the last quarter with its own earlier share, so deliveries
    /// are no shift.
    /// </summary>
    public static AlertCondition? MixShifted(FleetSnapshot fleet)
    {
        var hasIntensiveProfile = UsageProfiles.Of(fleet).Profiles.Count > 1;
        if (!hasIntensiveProfile)
        {
            return null;
        }

        var vehicles = SharesByVehicle(fleet);
        if (vehicles.Count < MinVehicles)
        {
            return null;
        }

        var before = vehicles.Average(shares => shares.Before);
        var recent = vehicles.Average(shares => shares.Recent);

        var observedVariance = vehicles.Select(shares => shares.Recent - shares.Before).Variance();
        var leastVariance = LeastShareOfMonthlyVariance * before * (1 - before);
        var standardError = Math.Sqrt(Math.Max(observedVariance, leastVariance) / vehicles.Count);
        if (Math.Abs(recent - before) < Math.Max(SmallestChange, Sigmas * standardError))
        {
            return null;
        }

        var message =
            $"The share of intensive months was {recent:0.#%} in the last quarter, against {before:0.#%} before, "
            + $"on the same {vehicles.Count} vehicles; forecasts drift back towards the earlier mix, "
            + "so try the new share as a what-if.";
        var evidence = new
        {
            Before = before,
            Recent = recent,
            Vehicles = vehicles.Count,
        };
        return recent > before
            ? new AlertCondition(AlertKinds.UsageMix, Severity.Warning, message, evidence, Key: "up")
            : new AlertCondition(AlertKinds.UsageMix, Severity.Info, message, evidence, Key: "down");
    }

    /// <summary>For the vehicles that have enough months on both sides.</summary>
    private static List<IntensiveShares> SharesByVehicle(FleetSnapshot fleet)
    {
        var shares = new List<IntensiveShares>();
        for (var vehicle = 0; vehicle < fleet.Vehicles.Count; vehicle++)
        {
            if (SharesOf(fleet, vehicle) is { } ofVehicle)
            {
                shares.Add(ofVehicle);
            }
        }

        return shares;
    }

    private static IntensiveShares? SharesOf(FleetSnapshot fleet, int vehicle)
    {
        var intensiveProfile = UsageProfiles.Of(fleet).Profiles.Count - 1;
        var profiles = UsageProfiles.Of(fleet).States[vehicle];
        var periods = fleet.Vehicles[vehicle].History.Periods();

        var earlier = new MonthTally();
        var recent = new MonthTally();
        for (var month = 0; month < profiles.Length; month++)
        {
            var hasProfile = profiles[month] >= 0;
            if (!hasProfile)
            {
                continue;
            }

            var endDay = periods!.Edges[month + 1];
            var tally = endDay > fleet.AsOfDay - RecentDays ? recent : earlier;
            tally.Add(isIntensive: profiles[month] == intensiveProfile);
        }

        var isComparable = recent.Months > 0 && earlier.Months >= MinEarlierMonths;
        return isComparable ? new IntensiveShares(earlier.IntensiveShare, recent.IntensiveShare) : null;
    }

    /// <summary>One vehicle's share of intensive months, before the last quarter and within it.</summary>
    private readonly record struct IntensiveShares(double Before, double Recent);

    /// <summary>Counts months, and the intensive ones among them.</summary>
    private sealed class MonthTally
    {
        private int _intensiveMonths;

        public int Months { get; private set; }

        public double IntensiveShare => (double)_intensiveMonths / Months;

        public void Add(bool isIntensive)
        {
            Months++;
            if (isIntensive)
            {
                _intensiveMonths++;
            }
        }
    }
}
