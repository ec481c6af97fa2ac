using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>S(t) = (1 − (t / maxLife)^γ)^θ: no unit outlives <paramref name="maxLife"/>.</summary>
/// <param name="gamma">The shape γ, above 0, which governs the early failures.</param>
/// <param name="theta">The shape θ, above 0, to which the hazard is proportional.</param>
/// <param name="maxLife">The upper limit of a life, in units of age.</param>
public sealed class Kumaraswamy(double gamma, double theta, double maxLife) : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "kumaraswamy";

    /// <summary>The shape θ, to which the hazard at every age is proportional.</summary>
    public double Theta => theta;

    /// <inheritdoc/>
    public override ModelSpec Spec => ModelSpec.Of(Family, ("gamma", gamma), ("theta", theta), ("maxLife", maxLife));

    /// <inheritdoc/>
    protected override double TypicalAge => maxLife / 2;

    /// <summary>u(t) = −ln(1 − (t / maxLife)^γ), on which scale a life is exponential with rate θ.</summary>
    public double Transformed(double age) =>
        age >= maxLife ? double.PositiveInfinity : -LogMath.LogComplement(gamma * Math.Log(age / maxLife));

    /// <inheritdoc/>
    public override double LogDensity(double age)
    {
        if (age >= maxLife)
        {
            return double.NegativeInfinity;
        }

        var logPower = gamma * Math.Log(age / maxLife);
        return Math.Log(theta * gamma / age) + logPower - (theta - 1) * Transformed(age);
    }

    /// <inheritdoc/>
    public override double LogSurvival(double age) => -theta * Transformed(age);

    /// <inheritdoc/>
    public override double AgeAtLogSurvival(double logSurvival)
    {
        var logPower = LogMath.LogComplement(logSurvival / theta);
        return maxLife * Math.Exp(logPower / gamma);
    }
}
