using MathNet.Numerics;

namespace ReliabilityPipeline.Fleet.Exposure;

/// <summary>A count, and the exposure in which it was seen.</summary>
internal readonly record struct Experience(double Count, double Exposure)
{
    public Experience Plus(double count, double exposure) => new(Count + count, Exposure + exposure);

    /// <summary>
    /// The log likelihood ratio of gamma-distributed rates, with this variance, against one rate for all. Exposures
    /// are expected counts.
    /// </summary>
    public static double LogRatioOfUnequalRates(IEnumerable<Experience> groups, double variance) =>
        groups.Sum(group => LogRatioOfOwnRate(group, variance));

    /// <summary>One group's term of <see cref="LogRatioOfUnequalRates"/>.</summary>
    public static double LogRatioOfOwnRate(Experience group, double variance)
    {
        var shape = 1 / variance;
        var (count, expected) = group;
        var gammas = count == 0 ? 0 : SpecialFunctions.GammaLn(shape + count) - SpecialFunctions.GammaLn(shape);
        return gammas + shape * Math.Log(shape) - (shape + count) * Math.Log(shape + expected) + expected;
    }
}
