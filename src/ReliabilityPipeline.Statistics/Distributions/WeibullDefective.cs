using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>
/// Only a <paramref name="fraction"/> of the units is defective and can fail; the rest last for ever.
/// </summary>
/// <param name="fraction">The share of the units that is defective, from 0 to 1.</param>
/// <param name="defective">The life of a defective unit.</param>
public sealed class WeibullDefective(double fraction, Weibull defective) : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "weibull-defective";

    private readonly double _logDefective = Math.Log(fraction);
    private readonly double _logSound = LogMath.Log1p(-fraction);

    /// <inheritdoc/>
    public override ModelSpec Spec =>
        ModelSpec.Of(Family, ("fraction", fraction), ("shape", defective.Shape), ("scale", defective.Scale));

    /// <inheritdoc/>
    protected override double TypicalAge => defective.Scale;

    /// <inheritdoc/>
    protected override bool HasFiniteMean => fraction >= 1;

    /// <inheritdoc/>
    public override double LogDensity(double age) => _logDefective + defective.LogDensity(age);

    /// <inheritdoc/>
    public override double LogSurvival(double age) =>
        fraction >= 1 ? defective.LogSurvival(age) : LogMath.Log1p(-fraction * defective.Cdf(age));

    /// <inheritdoc/>
    public override void LogDensity(Ages ages, Span<double> result) =>
        VectorMath.Map(ages.Logs, result, [MethodImpl(VectorMath.Kernel)] (logAge) =>
            Vector512.Create(_logDefective) + defective.LogHazard(logAge) + defective.LogSurvival(logAge)
        );

    /// <inheritdoc/>
    public override void LogSurvival(Ages ages, Span<double> result) =>
        VectorMath.Map(ages.Logs, result, [MethodImpl(VectorMath.Kernel)] (logAge) =>
            VectorMath.LogAdd(
                Vector512.Create(_logDefective) + defective.LogSurvival(logAge),
                Vector512.Create(_logSound)
            )
        );

    /// <inheritdoc/>
    public override double AgeAtLogSurvival(double logSurvival)
    {
        if (fraction >= 1)
        {
            return defective.AgeAtLogSurvival(logSurvival);
        }

        var failedOfDefective = -LogMath.Expm1(logSurvival) / fraction;
        return failedOfDefective >= 1 ? double.PositiveInfinity : defective.Quantile(failedOfDefective);
    }
}
