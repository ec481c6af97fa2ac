using MathNet.Numerics;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

public sealed class GammaLife(double shape, double scale) : LifeDistribution
{
    public const string Family = "gamma";
    private readonly double _logGamma = SpecialFunctions.GammaLn(shape);

    public override ModelSpec Spec => ModelSpec.Of(Family, ("shape", shape), ("scale", scale));

    public override double Mean => shape * scale;

    protected override double TypicalAge => Mean;

    public override double LogDensity(double age) =>
        shape * Math.Log(age / scale) - age / scale - _logGamma - Math.Log(age);

    public override double LogSurvival(double age) => LogMath.GammaSurvival(shape, age / scale, _logGamma);

    public override double Sample(SeededRandom random) => scale * random.NextGamma(shape);
}
