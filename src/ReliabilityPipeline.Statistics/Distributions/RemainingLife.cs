namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>
/// The further life of a unit that has survived to an age. A unit at an age that the model rules out fails at once.
/// </summary>
internal sealed class RemainingLife(LifeDistribution whole, double survived) : LifeDistribution
{
    private readonly double _logSurvivalAtStart = whole.LogSurvival(survived);

    public override ModelSpec Spec => whole.Spec;

    protected override double TypicalAge => survived;

    private bool IsRuledOut => !double.IsFinite(_logSurvivalAtStart);

    public override double LogDensity(double age) => whole.LogDensity(survived + age) - _logSurvivalAtStart;

    public override double LogSurvival(double age)
    {
        if (age <= 0)
        {
            return 0;
        }

        if (IsRuledOut)
        {
            return double.NegativeInfinity;
        }

        return Math.Min(0, whole.LogSurvival(survived + age) - _logSurvivalAtStart);
    }

    public override double AgeAtLogSurvival(double logSurvival)
    {
        if (IsRuledOut)
        {
            return 0;
        }

        var wholeAge = whole.AgeAtLogSurvival(_logSurvivalAtStart + logSurvival);
        return Math.Max(0, wholeAge - survived);
    }
}
