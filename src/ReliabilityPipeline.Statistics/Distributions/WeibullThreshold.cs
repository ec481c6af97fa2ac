namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>
/// The three-parameter Weibull: no unit fails before a threshold, and from there its life is a Weibull's.
/// </summary>
/// <param name="threshold">The age free of failures, 0 or more.</param>
/// <param name="beyond">The life from the threshold on.</param>
public sealed class WeibullThreshold(double threshold, Weibull beyond) : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "weibull-threshold";

    /// <inheritdoc/>
    public override ModelSpec Spec =>
        ModelSpec.Of(Family, ("shape", beyond.Shape), ("scale", beyond.Scale), ("threshold", threshold));

    /// <inheritdoc/>
    public override double Mean => threshold + beyond.Mean;

    /// <inheritdoc/>
    protected override double TypicalAge => threshold + beyond.Scale;

    /// <inheritdoc/>
    public override double LogDensity(double age) =>
        age > threshold ? beyond.LogDensity(age - threshold) : double.NegativeInfinity;

    /// <inheritdoc/>
    public override double LogSurvival(double age) => age > threshold ? beyond.LogSurvival(age - threshold) : 0;

    /// <inheritdoc/>
    public override double AgeAtLogSurvival(double logSurvival) =>
        logSurvival >= 0 ? 0 : threshold + beyond.AgeAtLogSurvival(logSurvival);
}
