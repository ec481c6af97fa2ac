using System.Runtime.Intrinsics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>Two subpopulations: a share <paramref name="weight"/> follows <paramref name="first"/>, the rest <paramref name="second"/>.</summary>
public sealed class WeibullMixture(double weight, Weibull first, Weibull second) : LifeDistribution
{
    public const string Family = "weibull-mixture";
    private readonly double _logFirst = Math.Log(weight),
        _logSecond = LogMath.Log1p(-weight);

    public override ModelSpec Spec =>
        ModelSpec.Of(
            Family,
            ("weight", weight),
            ("shape1", first.Shape),
            ("scale1", first.Scale),
            ("shape2", second.Shape),
            ("scale2", second.Scale)
        );

    public override double Mean => weight * first.Mean + (1 - weight) * second.Mean;

    protected override double TypicalAge => (weight > 0.5 ? first : second).Scale;

    public override double LogDensity(double age) =>
        LogMath.Add(_logFirst + first.LogDensity(age), _logSecond + second.LogDensity(age));

    public override double LogSurvival(double age)
    {
        double a = first.LogSurvival(age),
            b = second.LogSurvival(age);
        var failed = -weight * LogMath.Expm1(a) - (1 - weight) * LogMath.Expm1(b);
        return failed < 0.5 ? LogMath.Log1p(-failed) : LogMath.Add(_logFirst + a, _logSecond + b);
    }

    public override void LogDensity(Ages ages, Span<double> result) =>
        Lanes.Map(ages.Logs, result, logAge =>
            Mix(
                first.LogHazard(logAge) + first.LogSurvival(logAge),
                second.LogHazard(logAge) + second.LogSurvival(logAge)
            )
        );

    public override void LogSurvival(Ages ages, Span<double> result) =>
        Lanes.Map(ages.Logs, result, logAge => Mix(first.LogSurvival(logAge), second.LogSurvival(logAge)));

    public override double Sample(SeededRandom random) =>
        (random.NextDouble() < weight ? first : second).AgeAtLogSurvival(-random.NextExponential());

    private Vector512<double> Mix(Vector512<double> a, Vector512<double> b) =>
        Lanes.LogAdd(Vector512.Create(_logFirst) + a, Vector512.Create(_logSecond) + b);
}
