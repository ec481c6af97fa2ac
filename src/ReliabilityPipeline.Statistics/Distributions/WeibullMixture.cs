using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>Two subpopulations, each with a Weibull life of its own.</summary>
/// <param name="weight">The share of the units in the first subpopulation, from 0 to 1.</param>
/// <param name="first">The life of a unit in the first subpopulation.</param>
/// <param name="second">The life of any other unit.</param>
public sealed class WeibullMixture(double weight, Weibull first, Weibull second) : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "weibull-mixture";

    private readonly double _logFirst = Math.Log(weight);
    private readonly double _logSecond = LogMath.Log1p(-weight);

    /// <inheritdoc/>
    public override ModelSpec Spec =>
        ModelSpec.Of(
            Family,
            ("weight", weight),
            ("shape1", first.Shape),
            ("scale1", first.Scale),
            ("shape2", second.Shape),
            ("scale2", second.Scale)
        );

    /// <inheritdoc/>
    public override double Mean => weight * first.Mean + (1 - weight) * second.Mean;

    /// <inheritdoc/>
    protected override double TypicalAge => (weight > 0.5 ? first : second).Scale;

    /// <inheritdoc/>
    public override double LogDensity(double age) =>
        LogMath.Add(_logFirst + first.LogDensity(age), _logSecond + second.LogDensity(age));

    /// <inheritdoc/>
    public override double LogSurvival(double age)
    {
        var ofFirst = first.LogSurvival(age);
        var ofSecond = second.LogSurvival(age);
        var failed = -weight * LogMath.Expm1(ofFirst) - (1 - weight) * LogMath.Expm1(ofSecond);

        // Whichever of the failed and the surviving share is the smaller keeps more digits.
        return failed < 0.5 ? LogMath.Log1p(-failed) : LogMath.Add(_logFirst + ofFirst, _logSecond + ofSecond);
    }

    /// <inheritdoc/>
    public override void LogDensity(Ages ages, Span<double> result) =>
        VectorMath.Map(ages.Logs, result, [MethodImpl(VectorMath.Kernel)] (logAge) =>
            Mix(
                first.LogHazard(logAge) + first.LogSurvival(logAge),
                second.LogHazard(logAge) + second.LogSurvival(logAge)
            )
        );

    /// <inheritdoc/>
    public override void LogSurvival(Ages ages, Span<double> result) =>
        VectorMath.Map(ages.Logs, result, [MethodImpl(VectorMath.Kernel)] (logAge) =>
            Mix(first.LogSurvival(logAge), second.LogSurvival(logAge))
        );

    /// <inheritdoc/>
    public override double Sample(SeededRandom random)
    {
        var subpopulation = random.NextDouble() < weight ? first : second;
        return subpopulation.AgeAtLogSurvival(-random.NextExponential());
    }

    /// <summary>The logarithm of the weighted mean of two values that are given as logarithms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<double> Mix(Vector512<double> ofFirst, Vector512<double> ofSecond) =>
        VectorMath.LogAdd(Vector512.Create(_logFirst) + ofFirst, Vector512.Create(_logSecond) + ofSecond);
}
