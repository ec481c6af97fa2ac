using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>S(t) = exp(−(t / scale)^shape).</summary>
public sealed class Weibull(double shape, double scale) : LifeDistribution
{
    public const string Family = "weibull";
    private readonly double _logScale = Math.Log(scale),
        _logShape = Math.Log(shape);

    public double Shape => shape;

    public double Scale => scale;

    public override ModelSpec Spec => ModelSpec.Of(Family, ("shape", shape), ("scale", scale));

    public override double Mean => Math.Exp(_logScale + SpecialFunctions.GammaLn(1 + 1 / shape));

    protected override double TypicalAge => scale;

    public override double LogDensity(double age) => LogHazard(age) + LogSurvival(age);

    public override double LogSurvival(double age) => -Math.Exp(shape * (Math.Log(age) - _logScale));

    public double LogHazard(double age) => _logShape - _logScale + (shape - 1) * (Math.Log(age) - _logScale);

    public override double AgeAtLogSurvival(double logSurvival) => scale * Math.Pow(-logSurvival, 1 / shape);

    public override void LogDensity(Ages ages, Span<double> result) =>
        Lanes.Map(ages.Logs, result, logAge => LogHazard(logAge) + LogSurvival(logAge));

    public override void LogSurvival(Ages ages, Span<double> result) => Lanes.Map(ages.Logs, result, LogSurvival);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector512<double> LogSurvival(Vector512<double> logAge) =>
        -Lanes.Exp(shape * (logAge - Vector512.Create(_logScale)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector512<double> LogHazard(Vector512<double> logAge) =>
        Vector512.Create(_logShape - _logScale) + (shape - 1) * (logAge - Vector512.Create(_logScale));
}
