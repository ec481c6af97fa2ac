using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>Every unit is open to two independent modes and fails by whichever comes first.</summary>
public sealed class WeibullCompetingRisks(Weibull first, Weibull second) : LifeDistribution
{
    public const string Family = "weibull-competing-risks";

    public override ModelSpec Spec =>
        ModelSpec.Of(
            Family,
            ("shape1", first.Shape),
            ("scale1", first.Scale),
            ("shape2", second.Shape),
            ("scale2", second.Scale)
        );

    protected override double TypicalAge => Math.Min(first.Scale, second.Scale);

    public override double LogDensity(double age) =>
        LogMath.Add(first.LogHazard(age), second.LogHazard(age)) + LogSurvival(age);

    public override double LogSurvival(double age) => first.LogSurvival(age) + second.LogSurvival(age);

    public override void LogDensity(Ages ages, Span<double> result) =>
        Lanes.Map(ages.Logs, result, logAge =>
            Lanes.LogAdd(first.LogHazard(logAge), second.LogHazard(logAge))
            + first.LogSurvival(logAge)
            + second.LogSurvival(logAge)
        );

    public override void LogSurvival(Ages ages, Span<double> result) =>
        Lanes.Map(ages.Logs, result, logAge => first.LogSurvival(logAge) + second.LogSurvival(logAge));

    public override double Sample(SeededRandom random) => Math.Min(first.Sample(random), second.Sample(random));
}
