namespace ReliabilityPipeline.Statistics.Distributions;

public sealed class Exponential(double rate) : LifeDistribution
{
    public const string Family = "exponential";
    private readonly double _logRate = Math.Log(rate);

    public override ModelSpec Spec => ModelSpec.Of(Family, ("rate", rate));

    public override double Mean => 1 / rate;

    protected override double TypicalAge => Mean;

    public override double LogDensity(double age) => _logRate - rate * age;

    public override double LogSurvival(double age) => -rate * age;

    public override double AgeAtLogSurvival(double logSurvival) => -logSurvival / rate;
}
