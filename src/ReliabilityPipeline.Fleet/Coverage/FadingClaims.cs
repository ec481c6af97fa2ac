using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>
/// Infers a reporting delay where claims do not say when they came. Late claims thin out to nothing at the very end of
/// the records, which a true fall seldom does.
/// </summary>
internal static class FadingClaims
{
    private const double WeekDays = 7;

    /// <summary>Half a year holds the longest delay and the pace before it.</summary>
    private const int Weeks = 26;

    /// <summary>With fewer claims in that time, no thinning can be told from chance.</summary>
    private const int FewestClaims = 60;

    /// <summary>The chances of a delay, and of a true fall in just the same weeks, beside 1 for neither.</summary>
    private const double OddsOfDelay = 0.1;
    private const double OddsOfFall = 0.1;

    /// <summary>A true fall takes at most this share of the claims.</summary>
    private const double DeepestFall = 0.5;

    private static readonly double[] MeanDelays = [10, 20, 30, 45, 60];

    /// <summary>
    /// In ln of the pace, a year: from a fleet that is leaving its cover to one that is growing and wearing out.
    /// </summary>
    private static readonly double[] Trends = [-2, -1, 0, 0, 0.5, 1];

    /// <summary>The mean delay in days; 0 if none shows.</summary>
    public static double MeanDelay(Arrivals claims, double endDay)
    {
        var weeks = Enumerable.Range(0, Weeks).Select(back => endDay - back * WeekDays);
        double[] counts = [.. weeks.Select(end => (double)claims.Count(end - WeekDays, end))];
        if (counts.Sum() < FewestClaims || claims.Dates[0] > endDay - Weeks * WeekDays)
        {
            return 0;
        }

        var lumpiness = Math.Max(1, Arrivals.Lumpiness(counts));
        double Evidence(double delay, double depth) =>
            LogMean(Trends.Select(trend => LogLikelihood(counts, trend, delay, depth) / lumpiness));

        var ofDelay = Math.Log(OddsOfDelay) + LogMean(MeanDelays.Select(delay => Evidence(delay, depth: 1)));
        var ofFall = Math.Log(OddsOfFall) + LogMean(MeanDelays.Select(delay => Evidence(delay, DeepestFall)));
        var ofNeither = Evidence(delay: 1, depth: 0);
        var weight = Edge.Weight(ofDelay - LogMath.Add(ofFall, ofNeither));
        return Math.Round(weight * MeanDelays.MaxBy(delay => Evidence(delay, depth: 1)));
    }

    /// <summary>Of how the claims are shared among the weeks, newest first, if a share fades in over a delay.</summary>
    private static double LogLikelihood(double[] counts, double trend, double delay, double depth)
    {
        var daysAgo = counts.Select((_, back) => (back + 0.5) * WeekDays);
        double[] shares =
        [
            .. daysAgo.Select(days => Math.Exp(-trend * days / Days.PerYear) * (1 - depth * Math.Exp(-days / delay))),
        ];
        var total = shares.Sum();
        return counts.Zip(shares, (count, share) => count * Math.Log(share / total)).Sum();
    }

    private static double LogMean(IEnumerable<double> logs)
    {
        var all = logs.ToList();
        return all.Aggregate(double.NegativeInfinity, LogMath.Add) - Math.Log(all.Count);
    }
}
