using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>Fits a constant failure rate. Coordinate: ln(rate × reference age).</summary>
internal sealed class ExponentialFamily : ParametricFamily
{
    /// <summary>Far beyond any real rate, and well short of overflow.</summary>
    private const double LogRateLimit = 200;

    public override string Name => Exponential.Family;

    public override Coordinate[] Coordinates { get; } = [new("rate", -LogRateLimit, LogRateLimit)];

    public override LifeDistribution Create(double[] point, double referenceAge) =>
        new Exponential(Math.Exp(point[0]) / referenceAge);

    protected override IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge)
    {
        double[] start = [Math.Log(ConstantRateHazard(terms, referenceAge))];
        return [start];
    }
}
