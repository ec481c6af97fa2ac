namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>
/// A model whose failure rate is <paramref name="factor"/> times as high at every age. It is never stored; its spec is
/// the original's.
/// </summary>
/// <param name="original">The model whose hazard is scaled.</param>
/// <param name="factor">The ratio of the new hazard to the original's, above 0.</param>
public sealed class ScaledHazard(LifeDistribution original, double factor) : LifeDistribution
{
    /// <summary>Searches start at an early quantile, which exists even where most units never fail.</summary>
    private const double TypicalShareFailed = 1e-3;

    /// <inheritdoc/>
    public override ModelSpec Spec => original.Spec;

    /// <inheritdoc/>
    protected override double TypicalAge => original.Quantile(TypicalShareFailed);

    /// <summary>The model with its hazard multiplied by the factor. An exponential stays an exponential.</summary>
    public static LifeDistribution Of(LifeDistribution original, double factor) =>
        original is Exponential ? new Exponential(factor / original.Mean) : new ScaledHazard(original, factor);

    /// <inheritdoc/>
    public override double LogDensity(double age) =>
        Math.Log(factor) + original.LogDensity(age) + (factor - 1) * original.LogSurvival(age);

    /// <inheritdoc/>
    public override double LogSurvival(double age) => factor * original.LogSurvival(age);

    /// <inheritdoc/>
    public override double AgeAtLogSurvival(double logSurvival) => original.AgeAtLogSurvival(logSurvival / factor);
}
