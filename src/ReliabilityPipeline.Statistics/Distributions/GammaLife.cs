using MathNet.Numerics;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>The gamma distribution: f(t) ∝ t^(shape − 1) exp(−t / scale).</summary>
/// <param name="shape">Above 0. The hazard rises if it is above 1, and falls if it is below.</param>
/// <param name="scale">The mean divided by the shape, in units of age.</param>
public sealed class GammaLife(double shape, double scale) : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "gamma";

    private readonly double _logGamma = SpecialFunctions.GammaLn(shape);

    /// <inheritdoc/>
    public override ModelSpec Spec => ModelSpec.Of(Family, ("shape", shape), ("scale", scale));

    /// <inheritdoc/>
    public override double Mean => shape * scale;

    /// <inheritdoc/>
    protected override double TypicalAge => Mean;

    /// <inheritdoc/>
    public override double LogDensity(double age)
    {
        var scaledAge = age / scale;
        return shape * Math.Log(scaledAge) - scaledAge - _logGamma - Math.Log(age);
    }

    /// <inheritdoc/>
    public override double LogSurvival(double age) => LogMath.GammaSurvival(shape, age / scale, _logGamma);

    /// <inheritdoc/>
    public override double Sample(SeededRandom random) => scale * random.NextGamma(shape);
}
