using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>
/// The usage rates of vehicles without a reading, where only claims carry one. Heavy users claim more, so the claimants' rates
/// run high. A claimant with rate r stands for (1 − p) ÷ p others, where p is the chance that a vehicle with that rate has claimed.
/// The chance comes from a Weibull for the usage to a first claim, which in turn depends on the rates, so the two are iterated.
/// </summary>
internal static class ClaimantRates
{
    private const int Rounds = 8,
        MinClaimants = 30,
        Points = 48;

    /// <param name="claimants">Each one's rate, and its usage at its first claim.</param>
    /// <param name="daysWatched">Of every vehicle, cut at the end of cover; the silent ones' are also in <paramref name="silentDays"/>.</param>
    /// <returns>The rates in rising order, each with the share of silent vehicles up to it.</returns>
    public static (double Rate, double Share)[] OfSilentVehicles(
        IReadOnlyList<(double Rate, double Usage)> claimants,
        IReadOnlyList<double> daysWatched,
        IReadOnlyList<double> silentDays,
        double usageLimit
    )
    {
        var ordered = claimants.OrderBy(claimant => claimant.Rate).ToList();
        double[] all = Spread(daysWatched),
            silent = Spread(silentDays),
            weights = [.. ordered.Select(_ => 1.0)];
        for (var round = 0; round < Rounds && ordered.Count >= MinClaimants && silentDays.Count > 0; round++)
        {
            var table = Cumulative();
            var survivors =
                from share in Enumerable.Range(0, Points)
                let rate = Quantile(table, (share + 0.5) / Points)
                from days in silent
                select Lifetime.Survivor(
                    Math.Min(usageLimit, rate * days),
                    count: (double)silentDays.Count / Points / silent.Length
                );
            var failures = ordered
                .Where(claimant => claimant.Usage > 0)
                .Select(claimant => Lifetime.Failure(claimant.Usage));
            if (
                Families.Weibull.Fit(new LifeData(failures.Concat(survivors)))
                is not { IsUsable: true, Distribution: Weibull toFirstClaim }
            )
            {
                break;
            }

            double[] chances =
            [
                .. ordered.Select(claimant =>
                    all.Average(days => toFirstClaim.Cdf(Math.Min(usageLimit, claimant.Rate * days)))
                ),
            ];

            // One very light user must not come to stand for the whole fleet.
            var least = chances[Math.Min(chances.Length - 1, Math.Max(2, chances.Length / 100))];
            weights = [.. chances.Select(chance => (1 - chance) / Math.Max(Math.Max(chance, least), 1e-12) + 1e-9)];
        }

        return Cumulative();

        (double, double)[] Cumulative()
        {
            double total = weights.Sum(),
                reached = 0;
            return [.. ordered.Select((claimant, i) => (claimant.Rate, (reached += weights[i]) / total))];
        }
    }

    public static double Quantile((double Rate, double Share)[] table, double share)
    {
        var found = Array.BinarySearch(
            table,
            (0, share),
            Comparer<(double Rate, double Share)>.Create((a, b) => a.Share.CompareTo(b.Share))
        );
        return table[Math.Min(table.Length - 1, found < 0 ? ~found : found)].Rate;
    }

    private static double[] Spread(IReadOnlyList<double> values) => [.. values.Order().ToList().Thin(Points)];
}
