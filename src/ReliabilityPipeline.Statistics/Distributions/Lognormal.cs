using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>ln T is normal with mean <paramref name="mu"/> and standard deviation <paramref name="sigma"/>.</summary>
public sealed class Lognormal(double mu, double sigma) : LifeDistribution
{
    public const string Family = "lognormal";
    private readonly NormalLife _ofLog = new(mu, sigma);

    public override ModelSpec Spec => _ofLog.Spec with { Family = Family };

    public override double Mean => Math.Exp(mu + sigma * sigma / 2);

    protected override double TypicalAge => Math.Exp(mu);

    public override double LogDensity(double age) => _ofLog.LogDensity(Math.Log(age)) - Math.Log(age);

    public override double LogSurvival(double age) => _ofLog.LogSurvival(Math.Log(age));

    public override double AgeAtLogSurvival(double logSurvival) => Math.Exp(_ofLog.AgeAtLogSurvival(logSurvival));

    public override double Sample(SeededRandom random) => Math.Exp(mu + sigma * random.NextNormal());
}
