using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>S(t) = 1 / (1 + (t / scale)^shape).</summary>
/// <param name="shape">Above 0. The mean is infinite unless it is above 1.</param>
/// <param name="scale">The median life, in units of age.</param>
public sealed class Loglogistic(double shape, double scale) : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "loglogistic";

    /// <inheritdoc/>
    public override ModelSpec Spec => ModelSpec.Of(Family, ("shape", shape), ("scale", scale));

    /// <inheritdoc/>
    public override double Mean =>
        HasFiniteMean ? scale * Math.PI / shape / Math.Sin(Math.PI / shape) : double.PositiveInfinity;

    /// <inheritdoc/>
    protected override double TypicalAge => scale;

    /// <inheritdoc/>
    protected override bool HasFiniteMean => shape > 1;

    /// <inheritdoc/>
    public override double LogDensity(double age) =>
        Math.Log(shape / age) + shape * Math.Log(age / scale) + 2 * LogSurvival(age);

    /// <inheritdoc/>
    public override double LogSurvival(double age) => -LogMath.Add(0, shape * Math.Log(age / scale));

    /// <inheritdoc/>
    public override double AgeAtLogSurvival(double logSurvival)
    {
        var logOddsOfFailure = LogMath.LogComplement(logSurvival) - logSurvival;
        return scale * Math.Exp(logOddsOfFailure / shape);
    }
}
