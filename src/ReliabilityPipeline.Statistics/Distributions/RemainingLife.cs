namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>The further life of a unit that has survived to an age. A unit at an age that the model rules out fails at once.</summary>
internal sealed class RemainingLife(LifeDistribution whole, double survived) : LifeDistribution
{
    private readonly double _atStart = whole.LogSurvival(survived);

    public override ModelSpec Spec => whole.Spec;

    protected override double TypicalAge => survived;

    public override double LogDensity(double age) => whole.LogDensity(survived + age) - _atStart;

    public override double LogSurvival(double age) =>
        age <= 0 ? 0
        : double.IsFinite(_atStart) ? Math.Min(0, whole.LogSurvival(survived + age) - _atStart)
        : double.NegativeInfinity;

    public override double AgeAtLogSurvival(double logSurvival) =>
        double.IsFinite(_atStart) ? Math.Max(0, whole.AgeAtLogSurvival(_atStart + logSurvival) - survived) : 0;
}
