namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>A model whose failure rate is <paramref name="factor"/> times as high at every age. It is never stored; its spec is the original's.</summary>
public sealed class ScaledHazard(LifeDistribution original, double factor) : LifeDistribution
{
    public override ModelSpec Spec => original.Spec;

    protected override double TypicalAge => original.Quantile(1e-3);

    public static LifeDistribution Of(LifeDistribution original, double factor) =>
        original is Exponential ? new Exponential(factor / original.Mean) : new ScaledHazard(original, factor);

    public override double LogDensity(double age) =>
        Math.Log(factor) + original.LogDensity(age) + (factor - 1) * original.LogSurvival(age);

    public override double LogSurvival(double age) => factor * original.LogSurvival(age);

    public override double AgeAtLogSurvival(double logSurvival) => original.AgeAtLogSurvival(logSurvival / factor);
}
