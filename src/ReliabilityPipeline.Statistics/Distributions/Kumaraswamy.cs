using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>S(t) = (1 − (t / maxLife)^γ)^θ: no unit outlives <paramref name="maxLife"/>.</summary>
public sealed class Kumaraswamy(double gamma, double theta, double maxLife) : LifeDistribution
{
    public const string Family = "kumaraswamy";

    public double Theta => theta;

    public override ModelSpec Spec => ModelSpec.Of(Family, ("gamma", gamma), ("theta", theta), ("maxLife", maxLife));

    protected override double TypicalAge => maxLife / 2;

    /// <summary>u(t) = −ln(1 − t^γ), on which scale a life is exponential with rate θ.</summary>
    public double Transformed(double age) =>
        age >= maxLife ? double.PositiveInfinity : -LogMath.LogComplement(gamma * Math.Log(age / maxLife));

    public override double LogDensity(double age) =>
        age >= maxLife
            ? double.NegativeInfinity
            : Math.Log(theta * gamma / age) + gamma * Math.Log(age / maxLife) - (theta - 1) * Transformed(age);

    public override double LogSurvival(double age) => -theta * Transformed(age);

    public override double AgeAtLogSurvival(double logSurvival) =>
        maxLife * Math.Exp(LogMath.LogComplement(logSurvival / theta) / gamma);
}
