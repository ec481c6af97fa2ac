using MathNet.Numerics;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>P-values and quantiles.</summary>
public static class Tails
{
    public static double ChiSquare(double statistic, double degreesOfFreedom) =>
        Math.Exp(GammaLogSurvival(degreesOfFreedom / 2, statistic / 2));

    public static double TwoSidedNormal(double z) => 2 * Math.Exp(LogMath.NormalSurvival(Math.Abs(z)));

    public static double GammaLogSurvival(double shape, double x) =>
        LogMath.GammaSurvival(shape, x, SpecialFunctions.GammaLn(shape));

    /// <summary>The quantile of a gamma variable of scale 1.</summary>
    public static double GammaQuantile(double shape, double probability) =>
        new Distributions.GammaLife(shape, 1).Quantile(probability);

    /// <summary>The smallest value with at least this share of the sample at or below it. Infinite values are allowed.</summary>
    public static double Quantile(IReadOnlyList<double> sorted, double probability) =>
        sorted[Math.Clamp((int)Math.Ceiling(probability * sorted.Count - 1e-9) - 1, 0, sorted.Count - 1)];
}
