using MathNet.Numerics;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>P-values and quantiles.</summary>
public static class Tails
{
    /// <summary>Keeps a rank that is whole, but for rounding, from going up to the next.</summary>
    private const double RankSlack = 1e-9;

    /// <summary>The chance that a χ² variable exceeds the statistic.</summary>
    public static double ChiSquare(double statistic, double degreesOfFreedom) =>
        Math.Exp(GammaLogSurvival(degreesOfFreedom / 2, statistic / 2));

    /// <summary>The chance that a standard normal variable lies further from 0 than <paramref name="z"/>.</summary>
    public static double TwoSidedNormal(double z) => 2 * Math.Exp(LogMath.NormalSurvival(Math.Abs(z)));

    /// <summary>ln P(X &gt; x) for a gamma variable of scale 1.</summary>
    public static double GammaLogSurvival(double shape, double x) =>
        LogMath.GammaSurvival(shape, x, SpecialFunctions.GammaLn(shape));

    /// <summary>The quantile of a gamma variable of scale 1.</summary>
    public static double GammaQuantile(double shape, double probability) =>
        new Distributions.GammaLife(shape, 1).Quantile(probability);

    /// <summary>The smallest value with at least the given share of the sample at or below it.</summary>
    /// <param name="sorted">The sample in rising order. Infinite values are allowed.</param>
    /// <param name="probability">The share, from 0 to 1.</param>
    /// <exception cref="ArgumentException">The sample is empty.</exception>
    public static double Quantile(IReadOnlyList<double> sorted, double probability)
    {
        var rank = (int)Math.Ceiling(probability * sorted.Count - RankSlack);
        return sorted[Math.Clamp(rank - 1, 0, sorted.Count - 1)];
    }
}
