using System.Runtime.InteropServices;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>
/// A count with a given mean and variance: binomial, Poisson or negative binomial, as the variance is below, at or
/// above the mean. A sum of many parts' independent counts is very close to one of these.
/// </summary>
internal static class CountDistribution
{
    /// <summary>Relative to the mode; a chance this small moves no stock level.</summary>
    private const double Negligible = 1e-10;

    /// <summary>A variance this close to the mean, relatively, is Poisson's but for rounding.</summary>
    private const double Rounding = 1e-6;

    /// <summary>Below this variance, a count is taken to stay within one of its rounded mean.</summary>
    private const double NarrowVariance = 0.5;

    /// <summary>A list that has grown longer is let go.</summary>
    private const int MostKept = 4096;

    /// <summary>Each thread keeps its list, since a forecast asks for thousands of these in a row.</summary>
    [ThreadStatic]
    private static List<double>? _chances;

    /// <summary>About how many counts <see cref="Of"/> spans: a body of 14 deviations, and a tail of 25 dispersions.</summary>
    public static double Width(double mean, double variance) =>
        mean < Negligible ? 1 : 14 * Math.Sqrt(Math.Max(0, variance)) + 25 * Math.Max(0, variance) / mean;

    public static DemandDistribution Of(double mean, double variance)
    {
        if (mean < Negligible)
        {
            return DemandDistribution.None;
        }

        var dispersion = variance / mean;
        if (dispersion >= 1 - Rounding)
        {
            // Poisson and negative binomial: p(k + 1) ÷ p(k) = (mean + (dispersion − 1) k) ÷ (dispersion (k + 1)).
            var excess = Math.Max(0, dispersion - 1);
            var mode = (int)Math.Max(0, mean - excess);
            return FromRatios(mode, count => (mean + excess * count) / ((1 + excess) * (count + 1)));
        }

        if (dispersion >= 0.5)
        {
            var trials = Math.Ceiling(mean / (1 - dispersion) - Rounding);
            return Binomial(Math.Max(1, trials), mean);
        }

        if (variance < NarrowVariance)
        {
            return WithinOne(mean, variance);
        }

        // Planned swaps make most of a count certain, and leave the rest to a few even chances.
        var tosses = Math.Round(4 * variance);
        var certain = (int)Math.Max(0, Math.Round(mean - tosses / 2));
        return Binomial(tosses, mean - certain).Plus(certain);
    }

    /// <summary>For steps of ±1, p(up) − p(down) is their mean, and the sum their mean square.</summary>
    private static DemandDistribution WithinOne(double mean, double variance)
    {
        var centre = (int)Math.Round(mean);
        var offset = mean - centre;
        var moved = Math.Max(Math.Abs(offset), variance + offset * offset);
        double[] chances = [(moved - offset) / 2, 1 - moved, (moved + offset) / 2];
        return DemandDistribution.Trimmed(centre - 1, chances, Negligible);
    }

    private static DemandDistribution Binomial(double trials, double mean)
    {
        var chance = Math.Clamp(mean / trials, Negligible, 1 - Negligible);
        var odds = chance / (1 - chance);
        var mode = (int)Math.Min(trials, (trials + 1) * chance);
        return FromRatios(mode, count => odds * (trials - count) / (count + 1));
    }

    /// <summary>Works outward from the mode, so that nothing underflows.</summary>
    /// <param name="ratio">p(k + 1) ÷ p(k)</param>
    private static DemandDistribution FromRatios(int mode, Func<int, double> ratio)
    {
        var chances = _chances is { Capacity: <= MostKept } kept ? kept : _chances = [];
        chances.Clear();
        chances.Add(1);
        var first = mode;
        while (first > 0 && chances[^1] > Negligible)
        {
            first--;
            chances.Add(chances[^1] / ratio(first));
        }

        chances.Reverse();
        while (chances[^1] > Negligible)
        {
            chances.Add(chances[^1] * ratio(first + chances.Count - 1));
        }

        return DemandDistribution.Trimmed(first, CollectionsMarshal.AsSpan(chances), Negligible);
    }
}
