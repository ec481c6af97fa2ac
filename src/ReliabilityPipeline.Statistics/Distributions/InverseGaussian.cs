using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>The first passage of a Brownian motion with drift 1 / mean. An infinite mean is allowed: the Lévy distribution.</summary>
public sealed class InverseGaussian(double mean, double shape) : LifeDistribution
{
    public const string Family = "inverse-gaussian";

    public override ModelSpec Spec => ModelSpec.Of(Family, ("mean", mean), ("shape", shape));

    public override double Mean => mean;

    protected override double TypicalAge => Math.Min(mean, shape);

    protected override bool HasFiniteMean => double.IsFinite(mean);

    public override double LogDensity(double age)
    {
        var excess = age / mean - 1;
        return 0.5 * Math.Log(shape / age) - Math.Log(age) - LogMath.LogSqrtTwoPi - shape / age * excess * excess / 2;
    }

    /// <summary>S = Φ(−r(t/μ − 1)) − e^(2λ/μ) Φ(−r(t/μ + 1)), with r = √(λ/t).</summary>
    public override double LogSurvival(double age)
    {
        if (age <= 0)
        {
            return 0;
        }

        var root = Math.Sqrt(shape / age);
        return LogMath.Subtract(
            LogMath.NormalSurvival(root * (age / mean - 1)),
            2 * shape / mean + LogMath.NormalSurvival(root * (age / mean + 1))
        );
    }
}
