using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// Fits the gamma. Coordinates: k/√(1 + k) × ln(reference age / mean), and ln k. The first is close to a standardised
/// age for small and large shapes k alike, which keeps the likelihood round under heavy censoring.
/// </summary>
internal sealed class GammaFamily : ParametricFamily
{
    /// <summary>Far beyond the standardised age of any real sample.</summary>
    private const double StandardAgeLimit = 500;

    public override string Name => GammaLife.Family;

    public override Coordinate[] Coordinates { get; } =
    [new("scale", -StandardAgeLimit, StandardAgeLimit), new("shape", Math.Log(FlattestShape), Math.Log(SharpestShape))];

    public override LifeDistribution Create(double[] point, double referenceAge)
    {
        var shape = Math.Exp(point[1]);
        var logRelativeMean = -point[0] * Math.Sqrt(1 + shape) / shape;
        var mean = referenceAge * Math.Exp(logRelativeMean);
        return new GammaLife(shape, mean / shape);
    }

    protected override IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge)
    {
        // The exponential: k = 1, so that k/√(1 + k) = 1/√2.
        double[] start = [Math.Log(ConstantRateHazard(terms, referenceAge)) / Math.Sqrt(2), 0];
        return [start];
    }
}
