using System.Runtime.Intrinsics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>Only a <paramref name="fraction"/> of the units is defective and can fail; the rest last for ever.</summary>
public sealed class WeibullDefective(double fraction, Weibull defective) : LifeDistribution
{
    public const string Family = "weibull-defective";
    private readonly double _logDefective = Math.Log(fraction),
        _logSound = LogMath.Log1p(-fraction);

    public override ModelSpec Spec =>
        ModelSpec.Of(Family, ("fraction", fraction), ("shape", defective.Shape), ("scale", defective.Scale));

    protected override double TypicalAge => defective.Scale;

    protected override bool HasFiniteMean => fraction >= 1;

    public override double LogDensity(double age) => _logDefective + defective.LogDensity(age);

    public override double LogSurvival(double age) =>
        fraction >= 1 ? defective.LogSurvival(age) : LogMath.Log1p(-fraction * defective.Cdf(age));

    public override void LogDensity(Ages ages, Span<double> result) =>
        Lanes.Map(ages.Logs, result, logAge =>
            Vector512.Create(_logDefective) + defective.LogHazard(logAge) + defective.LogSurvival(logAge)
        );

    public override void LogSurvival(Ages ages, Span<double> result) =>
        Lanes.Map(ages.Logs, result, logAge =>
            Lanes.LogAdd(Vector512.Create(_logDefective) + defective.LogSurvival(logAge), Vector512.Create(_logSound))
        );

    public override double AgeAtLogSurvival(double logSurvival)
    {
        if (fraction >= 1)
        {
            return defective.AgeAtLogSurvival(logSurvival);
        }

        var failed = -LogMath.Expm1(logSurvival) / fraction;
        return failed >= 1 ? double.PositiveInfinity : defective.Quantile(failed);
    }
}
