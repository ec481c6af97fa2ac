using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// Fits the inverse Gaussian. Coordinates: reference age / mean, which passes smoothly through an infinite mean at 0,
/// and ln(shape / reference age).
/// </summary>
internal sealed class InverseGaussianFamily : ParametricFamily
{
    /// <summary>No sound fit has a mean this many times shorter than the typical age at failure.</summary>
    private const double MaxInverseMean = 1e6;

    /// <summary>A shape this far below the reference age is as good as 0.</summary>
    private const double MinLogShape = -25;

    /// <summary>With less curvature, the standard error of ln shape is above 100: the data do not settle it.</summary>
    private const double MinShapeCurvature = 1e-4;

    public override string Name => InverseGaussian.Family;

    public override Coordinate[] Coordinates { get; } =
    [new("mean", 0, MaxInverseMean), new("shape", MinLogShape, Math.Log(SharpestShape))];

    public override LifeDistribution Create(double[] point, double referenceAge)
    {
        var mean = referenceAge / point[0];
        var shape = referenceAge * Math.Exp(point[1]);
        return new InverseGaussian(mean, shape);
    }

    protected override IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge)
    {
        double[] start = [Math.Min(1, ConstantRateHazard(terms, referenceAge)), 0];
        return [start];
    }

    protected override LifeFit Describe(Maximum maximum, LikelihoodTerms terms, double referenceAge)
    {
        var fit = base.Describe(maximum, terms, referenceAge);

        var meanIsInfinite = maximum.Converged && maximum.Point[0] == 0;
        var shapeIsSettled = !Coordinates[1].IsAtLimit(maximum.Point[1]) && maximum.Curvature[1, 1] > MinShapeCurvature;
        if (!meanIsInfinite || !shapeIsSettled)
        {
            return fit;
        }

        return fit with
        {
            Reason = "the mean runs to infinity; the fit is the limiting Lévy distribution",
            IsUsable = true,
        };
    }
}
