using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>Coordinates: the log cumulative hazard at the reference age, and ln γ unless γ is given.</summary>
internal sealed class KumaraswamyFamily(double maxLife, double? givenGamma) : ParametricFamily
{
    public override string Name => Kumaraswamy.Family;

    public override Coordinate[] Coordinates { get; } =
    [
        new("theta", -200, 30),
        .. givenGamma is null ? [new("gamma", Math.Log(0.02), Math.Log(500))] : Array.Empty<Coordinate>(),
    ];

    public override LifeDistribution Create(double[] point, double referenceAge)
    {
        var gamma = givenGamma ?? Math.Exp(point[1]);
        return new Kumaraswamy(
            gamma,
            Math.Exp(point[0])
                / new Kumaraswamy(gamma, 1, maxLife).Transformed(Math.Min(referenceAge, 0.999 * maxLife)),
            maxLife
        );
    }

    internal override LifeFit Fit(LikelihoodTerms terms, CancellationToken cancellation) =>
        terms
            .Failures.Ages.Values.Concat(terms.Survivors.Ages.Values)
            .Concat(terms.IntervalStarts.Ages.Values)
            .Any(age => age >= maxLife)
            ? LifeFit.Failed(this, $"some units reached or outlived maxLife, {maxLife}")
            : base.Fit(terms, cancellation);

    protected override IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge) =>
        [new[] { Math.Log(ConstantRateHazard(terms, referenceAge)), 0 }[..ParameterCount]];
}
