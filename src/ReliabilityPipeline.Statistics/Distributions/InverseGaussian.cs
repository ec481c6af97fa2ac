using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>
/// The first passage of a Brownian motion with drift 1 / mean. An infinite mean is allowed: the Lévy distribution.
/// </summary>
/// <param name="mean">μ, in units of age: above 0, and possibly infinite.</param>
/// <param name="shape">λ, in units of age and above 0. The variance is μ³/λ.</param>
public sealed class InverseGaussian(double mean, double shape) : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "inverse-gaussian";

    /// <inheritdoc/>
    public override ModelSpec Spec => ModelSpec.Of(Family, ("mean", mean), ("shape", shape));

    /// <inheritdoc/>
    public override double Mean => mean;

    /// <inheritdoc/>
    protected override double TypicalAge => Math.Min(mean, shape);

    /// <inheritdoc/>
    protected override bool HasFiniteMean => double.IsFinite(mean);

    /// <inheritdoc/>
    public override double LogDensity(double age)
    {
        var excess = age / mean - 1;
        var logFactor = 0.5 * Math.Log(shape / age) - Math.Log(age) - LogMath.LogSqrtTwoPi;
        var exponent = shape / age * excess * excess / 2;
        return logFactor - exponent;
    }

    /// <inheritdoc/>
    public override void LogDensity(Ages ages, Span<double> result)
    {
        var logConstant = 0.5 * Math.Log(shape) - LogMath.LogSqrtTwoPi;
        for (var i = 0; i < ages.Count; i++)
        {
            var excess = ages[i] / mean - 1;
            result[i] = logConstant - 1.5 * ages.Logs[i] - shape / ages[i] * excess * excess / 2;
        }
    }

    /// <summary>S = Φ(−r(t/μ − 1)) − e^(2λ/μ) Φ(−r(t/μ + 1)), with r = √(λ/t).</summary>
    public override double LogSurvival(double age)
    {
        if (age <= 0)
        {
            return 0;
        }

        var root = Math.Sqrt(shape / age);
        var logFirstTerm = LogMath.NormalSurvival(root * (age / mean - 1));
        var logSecondTerm = 2 * shape / mean + LogMath.NormalSurvival(root * (age / mean + 1));
        return LogMath.Subtract(logFirstTerm, logSecondTerm);
    }
}
