using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>A vehicle known only through its claims: its usage per day, and its usage at the first claim.</summary>
internal readonly record struct Claimant(double Rate, double Usage);

/// <summary>
/// The usage rates of vehicles without a reading, where only claims carry one. Heavy users claim more, so the
/// claimants' rates run high. A claimant with rate r stands for (1 − p) ÷ p others, where p is the chance that a
/// vehicle with that rate has claimed. The chance comes from a Weibull for the usage to a first claim, which in turn
/// depends on the rates, so the two are iterated.
/// </summary>
internal static class ClaimantRates
{
    /// <summary>Each round costs a Weibull fit, so their number is fixed.</summary>
    private const int Rounds = 8;

    /// <summary>With fewer, the Weibull is too uncertain to weight by, and the rates stay as they are.</summary>
    private const int MinClaimants = 30;

    /// <summary>Rates and days are each cut to this many values, so that a fit does not grow with the fleet.</summary>
    private const int Points = 48;

    /// <summary>One claimant in this many, the lightest users, has its chance raised to a floor.</summary>
    private const int FlooredOneIn = 100;

    /// <summary>The floor reaches this many claimants even in a small fleet.</summary>
    private const int MinFloored = 2;

    /// <summary>Keeps the division finite where the chance of a claim is zero.</summary>
    private const double LeastChance = 1e-12;

    /// <summary>Keeps the total weight above zero where every vehicle is sure to have claimed.</summary>
    private const double LeastWeight = 1e-9;

    /// <param name="daysWatched">Of every vehicle, cut at the end of cover.</param>
    /// <param name="silentDays">The same, of the vehicles without a reading.</param>
    /// <param name="usageLimit">The usage at which cover ends.</param>
    public static RateDistribution OfSilentVehicles(
        IReadOnlyList<Claimant> claimants,
        IReadOnlyList<double> daysWatched,
        IReadOnlyList<double> silentDays,
        double usageLimit
    )
    {
        var ordered = claimants.OrderBy(claimant => claimant.Rate).ToList();
        double[] rates = [.. ordered.Select(claimant => claimant.Rate)];
        var silentRates = RateDistribution.EquallyWeighted(rates);
        if (ordered.Count < MinClaimants || silentDays.Count == 0)
        {
            return silentRates;
        }

        var typicalDays = Thinned(daysWatched);
        var typicalSilentDays = Thinned(silentDays);
        var firstClaims = ordered
            .Where(claimant => claimant.Usage > 0)
            .Select(claimant => Lifetime.Failure(claimant.Usage))
            .ToList();

        for (var round = 0; round < Rounds; round++)
        {
            var survivors = Survivors(silentRates, typicalSilentDays, silentDays.Count, usageLimit);
            var fit = Families.Weibull.Fit(new LifeData(firstClaims.Concat(survivors)));
            if (fit is not { IsUsable: true, Distribution: Weibull toFirstClaim })
            {
                break;
            }

            var chances = Array.ConvertAll(rates, rate => ChanceOfClaim(toFirstClaim, rate, typicalDays, usageLimit));
            silentRates = new RateDistribution(rates, Weights(chances));
        }

        return silentRates;
    }

    /// <summary>The silent vehicles, shared out evenly over every pair of a rate and a time watched.</summary>
    private static IEnumerable<Lifetime> Survivors(
        RateDistribution rates,
        double[] typicalDays,
        int vehicles,
        double usageLimit
    )
    {
        var vehiclesPerPair = (double)vehicles / Points / typicalDays.Length;
        for (var point = 0; point < Points; point++)
        {
            var rate = rates.Quantile((point + 0.5) / Points);
            foreach (var days in typicalDays)
            {
                yield return Lifetime.Survivor(Math.Min(usageLimit, rate * days), count: vehiclesPerPair);
            }
        }
    }

    private static double ChanceOfClaim(Weibull toFirstClaim, double rate, double[] typicalDays, double usageLimit) =>
        typicalDays.Average(days => toFirstClaim.Cdf(Math.Min(usageLimit, rate * days)));

    /// <summary>How many silent vehicles each claimant stands for: (1 − p) ÷ p.</summary>
    private static double[] Weights(double[] risingChances)
    {
        // One very light user must not come to stand for the whole fleet.
        var floored = Math.Max(MinFloored, risingChances.Length / FlooredOneIn);
        var floor = Math.Max(risingChances[Math.Min(risingChances.Length - 1, floored)], LeastChance);
        return Array.ConvertAll(risingChances, chance => (1 - chance) / Math.Max(chance, floor) + LeastWeight);
    }

    private static double[] Thinned(IReadOnlyList<double> values) => [.. values.Order().ToList().Thin(Points)];
}
