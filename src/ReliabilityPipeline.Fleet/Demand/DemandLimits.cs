using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>How large a forecast may be. One past these limits usually has life and usage in different units.</summary>
internal static class DemandLimits
{
    /// <summary>Of one part within the horizon. Each renewal takes a convolution, so this bounds the work.</summary>
    public const int MaxRenewals = 1000;

    /// <summary>Of the whole fleet. Distributions are held count by count, so this bounds their memory.</summary>
    public const double MaxDemand = 5e7;

    /// <summary>Of all the distributions that a forecast holds at one time. That is 400 MB.</summary>
    private const double MaxCountsHeld = 5e7;

    /// <summary>Of any one of them, which is copied a few times on its way to a level.</summary>
    private const double MaxSpan = 1e7;

    /// <summary>Of those that it works out in turn. That is a few seconds.</summary>
    private const double MaxCountsWorkedOut = 5e8;

    /// <summary>A product in a sum costs about this share of working out a count's chance.</summary>
    private const double WorkOfProduct = 0.05;

    /// <summary>A Poisson count takes no convolutions, so it may go far beyond <see cref="MaxRenewals"/>.</summary>
    private const double MaxPoissonRenewals = 1e6;

    /// <summary>Usage ÷ mean life is a fair estimate of demand only once parts renew about this often.</summary>
    private const double MinRenewalsToEstimateDemand = 2;

    /// <summary>
    /// That estimate is rough, so it must pass the limit by this factor. The true mean is checked later.
    /// </summary>
    private const double EstimateMargin = 2;

    /// <summary>The quantiles that are averaged for a mean life, which only has to be rough.</summary>
    private const int MeanLifePoints = 32;

    /// <summary>Refuses a hopeless problem before any work is done.</summary>
    /// <returns>About how often the busiest part is replaced.</returns>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public static double Check(LifeDistribution model, FleetState fleet, double days)
    {
        var usage = ExpectedUsage(fleet, days);
        if (!fleet.Renews || usage.OfBusiestPart == 0)
        {
            return 1;
        }

        var longestLife = Math.Min(usage.OfBusiestPart, fleet.ReplaceAtAge);
        var meanLife = CappedMeanLife(model, longestLife);

        var renewals = usage.OfBusiestPart / meanLife;
        var needsNoConvolutions = fleet.IsPoissonUnder(model) || fleet.KeepsAgeAtFailure;
        var limit = needsNoConvolutions ? MaxPoissonRenewals : MaxRenewals;
        InvalidInputException.ThrowUnless(
            renewals <= limit,
            $"a part would be replaced about {renewals:0.0e+0} times within the horizon, "
                + $"above the limit of {limit} renewals; check the units of life and usage"
        );

        var fleetRenewals = usage.OfAllParts / meanLife;
        InvalidInputException.ThrowUnless(
            renewals < MinRenewalsToEstimateDemand || fleetRenewals <= EstimateMargin * MaxDemand,
            $"the fleet would need about {fleetRenewals:0.0e+0} renewals, above the limit of {MaxDemand:0e+0}; "
                + "check the counts and the units of life and usage"
        );

        return renewals;
    }

    /// <summary>An age in the wrong unit would take minutes and gigabytes to give an absurd level.</summary>
    /// <exception cref="InvalidInputException">A part would be swapped impossibly often.</exception>
    public static void CheckSwapAge(FleetState fleet, double days)
    {
        if (!fleet.Renews || !fleet.ReplacesAtAnAge)
        {
            return;
        }

        var swaps = ExpectedUsage(fleet, days).OfBusiestPart / fleet.ReplaceAtAge;
        InvalidInputException.ThrowUnless(
            swaps <= MaxRenewals,
            $"a part would be swapped about {swaps:0.0e+0} times within the horizon, "
                + $"above the limit of {MaxRenewals} renewals; check the unit of replaceAtAge"
        );
    }

    /// <summary>Where planned swaps are followed one by one, this bounds the work.</summary>
    /// <exception cref="InvalidInputException">One part has had too many.</exception>
    public static void CheckSwaps(int swaps)
    {
        if (swaps > MaxRenewals)
        {
            throw new InvalidInputException(
                $"a part would be swapped over {MaxRenewals} times; check the units of its age and usage"
            );
        }
    }

    /// <summary>Refuses distributions that are too wide, before they are made.</summary>
    /// <param name="held">The counts that they span together, as far as they are held at one time.</param>
    /// <param name="workedOut">The same, with those that are let go again.</param>
    /// <param name="widest">The counts that the widest of them spans.</param>
    /// <exception cref="InvalidInputException">They would take too much memory or time.</exception>
    public static void CheckCounts(double held, double workedOut = 0, double widest = 0) =>
        InvalidInputException.ThrowUnless(
            held <= MaxCountsHeld && workedOut <= MaxCountsWorkedOut && widest <= MaxSpan,
            "the demand is too large and uncertain to work out spare by spare; "
                + "check the counts, any prior, and the units of life and usage, or ask for fewer vehicles or years"
        );

    /// <summary>The sum of two demands, either of which may be wide.</summary>
    /// <param name="sums">How many of this size the caller will work out.</param>
    /// <exception cref="InvalidInputException">That would take too much time.</exception>
    public static DemandDistribution Sum(DemandDistribution one, DemandDistribution other, int sums = 1)
    {
        var products = (double)one.Probabilities.Length * other.Probabilities.Length;
        CheckCounts(held: 0, workedOut: WorkOfProduct * products * sums);
        return one.Plus(other);
    }

    private static PartUsage ExpectedUsage(FleetState fleet, double horizonDays)
    {
        double ofBusiestPart = 0;
        double ofAllParts = 0;

        // Neighbouring groups often share their profile and days in service, and so their mean.
        var lastProfile = -1;
        double lastDays = 0;
        double meanAtLevelOne = 0;
        foreach (var group in fleet.Vehicles)
        {
            var days = group.DaysInService(horizonDays);
            if (group.Use.Profile != lastProfile || days != lastDays)
            {
                lastProfile = group.Use.Profile;
                lastDays = days;
                meanAtLevelOne = fleet.Usage.Mean(group.Use.Profile, days);
            }

            var parts = group.Count * (double)group.Ages.Length;
            ofBusiestPart = double.MaxNative(ofBusiestPart, group.Use.Level * meanAtLevelOne);
            ofAllParts += parts * group.Use.Level * meanAtLevelOne;
        }

        return new PartUsage(ofBusiestPart, ofAllParts);
    }

    /// <summary>The mean of min(life, cap), which is finite even where some parts never fail.</summary>
    private static double CappedMeanLife(LifeDistribution model, double cap)
    {
        double total = 0;
        for (var i = 0; i < MeanLifePoints; i++)
        {
            var life = model.Quantile((i + 0.5) / MeanLifePoints);
            total += Math.Min(cap, life);
        }

        return total / MeanLifePoints;
    }

    /// <summary>The expected usage of the fleet's parts within the horizon.</summary>
    private readonly record struct PartUsage(double OfBusiestPart, double OfAllParts);
}
