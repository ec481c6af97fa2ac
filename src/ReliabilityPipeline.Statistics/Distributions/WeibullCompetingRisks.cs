using System.Runtime.CompilerServices;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>Every unit is open to two independent modes and fails by whichever comes first.</summary>
/// <param name="first">The life that a unit would have if only the first mode acted.</param>
/// <param name="second">The life that it would have if only the second did.</param>
public sealed class WeibullCompetingRisks(Weibull first, Weibull second) : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "weibull-competing-risks";

    /// <inheritdoc/>
    public override ModelSpec Spec =>
        ModelSpec.Of(
            Family,
            ("shape1", first.Shape),
            ("scale1", first.Scale),
            ("shape2", second.Shape),
            ("scale2", second.Scale)
        );

    /// <inheritdoc/>
    protected override double TypicalAge => Math.Min(first.Scale, second.Scale);

    /// <inheritdoc/>
    public override double LogDensity(double age) =>
        LogMath.Add(first.LogHazard(age), second.LogHazard(age)) + LogSurvival(age);

    /// <inheritdoc/>
    public override double LogSurvival(double age) => first.LogSurvival(age) + second.LogSurvival(age);

    /// <inheritdoc/>
    public override void LogDensity(Ages ages, Span<double> result) =>
        VectorMath.Map(ages.Logs, result, [MethodImpl(VectorMath.Kernel)] (logAge) =>
            VectorMath.LogAdd(first.LogHazard(logAge), second.LogHazard(logAge))
            + first.LogSurvival(logAge)
            + second.LogSurvival(logAge)
        );

    /// <inheritdoc/>
    public override void LogSurvival(Ages ages, Span<double> result) =>
        VectorMath.Map(ages.Logs, result, [MethodImpl(VectorMath.Kernel)] (logAge) =>
            first.LogSurvival(logAge) + second.LogSurvival(logAge)
        );

    /// <inheritdoc/>
    public override double Sample(SeededRandom random)
    {
        var byFirstMode = first.Sample(random);
        var bySecondMode = second.Sample(random);
        return Math.Min(byFirstMode, bySecondMode);
    }
}
