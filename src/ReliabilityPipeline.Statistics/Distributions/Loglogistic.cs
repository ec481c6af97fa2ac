using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>S(t) = 1 / (1 + (t / scale)^shape).</summary>
public sealed class Loglogistic(double shape, double scale) : LifeDistribution
{
    public const string Family = "loglogistic";

    public override ModelSpec Spec => ModelSpec.Of(Family, ("shape", shape), ("scale", scale));

    public override double Mean =>
        HasFiniteMean ? scale * Math.PI / shape / Math.Sin(Math.PI / shape) : double.PositiveInfinity;

    protected override double TypicalAge => scale;

    protected override bool HasFiniteMean => shape > 1;

    public override double LogDensity(double age) =>
        Math.Log(shape / age) + shape * Math.Log(age / scale) + 2 * LogSurvival(age);

    public override double LogSurvival(double age) => -LogMath.Add(0, shape * Math.Log(age / scale));

    public override double AgeAtLogSurvival(double logSurvival) =>
        scale * Math.Exp((LogMath.LogComplement(logSurvival) - logSurvival) / shape);
}
