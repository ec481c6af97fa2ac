using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>S(t) = exp(−(t / scale)^shape).</summary>
/// <param name="shape">Above 0. Above 1 the part wears out; below 1 it fails early.</param>
/// <param name="scale">The age by which 63.2% of the units have failed.</param>
public sealed class Weibull(double shape, double scale) : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "weibull";

    private readonly double _logScale = Math.Log(scale);
    private readonly double _logShape = Math.Log(shape);

    /// <summary>The slope on a Weibull plot. Above 1 the hazard rises with age; below 1 it falls.</summary>
    public double Shape => shape;

    /// <summary>The characteristic life: the age by which 63.2% of the units have failed.</summary>
    public double Scale => scale;

    /// <inheritdoc/>
    public override ModelSpec Spec => ModelSpec.Of(Family, ("shape", shape), ("scale", scale));

    /// <inheritdoc/>
    public override double Mean => Math.Exp(_logScale + SpecialFunctions.GammaLn(1 + 1 / shape));

    /// <inheritdoc/>
    protected override double TypicalAge => scale;

    /// <inheritdoc/>
    public override double LogDensity(double age) => LogHazard(age) + LogSurvival(age);

    /// <inheritdoc/>
    public override double LogSurvival(double age) => -Math.Exp(shape * (Math.Log(age) - _logScale));

    /// <summary>ln h(t), with h the failure rate per unit of age among the survivors to this age.</summary>
    public double LogHazard(double age) => _logShape - _logScale + (shape - 1) * (Math.Log(age) - _logScale);

    /// <inheritdoc/>
    public override double AgeAtLogSurvival(double logSurvival) => scale * Math.Pow(-logSurvival, 1 / shape);

    /// <inheritdoc/>
    public override void LogDensity(Ages ages, Span<double> result) =>
        VectorMath.Map(ages.Logs, result, [MethodImpl(VectorMath.Kernel)] (logAge) =>
            LogHazard(logAge) + LogSurvival(logAge)
        );

    /// <inheritdoc/>
    public override void LogSurvival(Ages ages, Span<double> result) =>
        VectorMath.Map(ages.Logs, result, [MethodImpl(VectorMath.Kernel)] (logAge) => LogSurvival(logAge));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector512<double> LogSurvival(Vector512<double> logAge) =>
        -VectorMath.Exp(shape * (logAge - Vector512.Create(_logScale)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector512<double> LogHazard(Vector512<double> logAge) =>
        Vector512.Create(_logShape - _logScale) + (shape - 1) * (logAge - Vector512.Create(_logScale));
}
