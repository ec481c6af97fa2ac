using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>The normal, fitted over the whole line as in Bella, Salhi and Lagrat, so S(0) is below 1.</summary>
public sealed class NormalLife(double mu, double sigma) : LifeDistribution
{
    public const string Family = "normal";
    private readonly double _logConstant = Math.Log(sigma) + LogMath.LogSqrtTwoPi;

    public override ModelSpec Spec => ModelSpec.Of(Family, ("mu", mu), ("sigma", sigma));

    public override double Mean => mu + sigma * sigma * Hazard(0);

    protected override double TypicalAge => Math.Max(mu, sigma);

    public override double LogDensity(double age) => -0.5 * (age - mu) / sigma * ((age - mu) / sigma) - _logConstant;

    public override double LogSurvival(double age) => LogMath.NormalSurvival((age - mu) / sigma);

    public override double AgeAtLogSurvival(double logSurvival) =>
        mu
        + sigma
            * (
                logSurvival switch
                {
                    > -0.7 => LogMath.NormalQuantile(-LogMath.Expm1(logSurvival)),
                    > -600 => -LogMath.NormalQuantile(Math.Exp(logSurvival)),
                    _ => Roots.OfRising(
                        z => logSurvival - LogMath.NormalSurvival(z),
                        Math.Sqrt(-2 * logSurvival),
                        reach: 10
                    ),
                }
            );
}
