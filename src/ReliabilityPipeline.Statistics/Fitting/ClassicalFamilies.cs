using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>Coordinate: ln(rate × reference age).</summary>
internal sealed class ExponentialFamily : ParametricFamily
{
    public override string Name => Exponential.Family;

    public override Coordinate[] Coordinates { get; } = [new("rate", -200, 200)];

    public override LifeDistribution Create(double[] point, double referenceAge) =>
        new Exponential(Math.Exp(point[0]) / referenceAge);

    protected override IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge) =>
        [
            [Math.Log(ConstantRateHazard(terms, referenceAge))],
        ];
}

/// <summary>
/// Coordinates: k/√(1 + k) × ln(reference age / mean), and ln k. The first is close to a standardised age for small and
/// large shapes k alike, which keeps the likelihood round under heavy censoring.
/// </summary>
internal sealed class GammaFamily : ParametricFamily
{
    public override string Name => GammaLife.Family;

    public override Coordinate[] Coordinates { get; } =
    [new("scale", -500, 500), new("shape", Math.Log(0.02), Math.Log(1e6))];

    public override LifeDistribution Create(double[] point, double referenceAge)
    {
        var shape = Math.Exp(point[1]);
        return new GammaLife(shape, referenceAge * Math.Exp(-point[0] * Math.Sqrt(1 + shape) / shape) / shape);
    }

    protected override IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge) =>
        [
            [Math.Log(ConstantRateHazard(terms, referenceAge)) / Math.Sqrt(2), 0],
        ];
}

/// <summary>Coordinates: reference age / mean, which passes smoothly through an infinite mean at 0, and ln(shape / reference age).</summary>
internal sealed class InverseGaussianFamily : ParametricFamily
{
    public override string Name => InverseGaussian.Family;

    public override Coordinate[] Coordinates { get; } = [new("mean", 0, 1e6), new("shape", -25, Math.Log(1e6))];

    public override LifeDistribution Create(double[] point, double referenceAge) =>
        new InverseGaussian(referenceAge / point[0], referenceAge * Math.Exp(point[1]));

    protected override IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge) =>
        [
            [Math.Min(1, ConstantRateHazard(terms, referenceAge)), 0],
        ];

    protected override LifeFit Describe(Maximum maximum, LikelihoodTerms terms, double referenceAge)
    {
        var fit = base.Describe(maximum, terms, referenceAge);
        var onlyMeanIsInfinite =
            maximum is { Converged: true, Point: [0, var shape] }
            && !Coordinates[1].IsAtLimit(shape)
            && maximum.Curvature[1, 1] > 1e-4;
        return onlyMeanIsInfinite
            ? fit with
            {
                Reason = "the mean runs to infinity; the fit is the limiting Lévy distribution",
                IsUsable = true,
            }
            : fit;
    }
}
