namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>A constant failure rate: S(t) = exp(−rate × t).</summary>
/// <param name="rate">Failures per unit of age, above 0.</param>
public sealed class Exponential(double rate) : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "exponential";

    private readonly double _logRate = Math.Log(rate);

    /// <inheritdoc/>
    public override ModelSpec Spec => ModelSpec.Of(Family, ("rate", rate));

    /// <inheritdoc/>
    public override double Mean => 1 / rate;

    /// <inheritdoc/>
    protected override double TypicalAge => Mean;

    /// <inheritdoc/>
    public override double LogDensity(double age) => _logRate - rate * age;

    /// <inheritdoc/>
    public override double LogSurvival(double age) => -rate * age;

    /// <inheritdoc/>
    public override double AgeAtLogSurvival(double logSurvival) => -logSurvival / rate;
}
