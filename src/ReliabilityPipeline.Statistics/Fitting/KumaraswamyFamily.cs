using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// Fits lives that cannot pass a known maximum. Coordinates: the log cumulative hazard at the reference age, and ln γ
/// unless γ is given.
/// </summary>
internal sealed class KumaraswamyFamily(double maxLife, double? givenGamma) : ParametricFamily
{
    /// <summary>The largest γ, fitted or given. Beyond it (t / maxLife)^γ underflows over much of the range.</summary>
    public const double MaxGamma = 500;

    /// <summary>Far below the log cumulative hazard of any real sample, and well short of underflow.</summary>
    private const double MinLogHazard = -200;

    /// <summary>At this log cumulative hazard, no unit would live to the typical age at failure.</summary>
    private const double MaxLogHazard = 30;

    /// <summary>
    /// The reference age is held to this share of the maximum life, where the hazard is still finite.
    /// </summary>
    private const double MaxReferenceShare = 0.999;

    public override string Name => Kumaraswamy.Family;

    public override Coordinate[] Coordinates { get; } = CoordinatesFor(givenGamma);

    public override LifeDistribution Create(double[] point, double referenceAge)
    {
        var gamma = givenGamma ?? Math.Exp(point[1]);

        // The cumulative hazard is θ u(t), and u does not depend on θ.
        var age = Math.Min(referenceAge, MaxReferenceShare * maxLife);
        var transformedAge = new Kumaraswamy(gamma, theta: 1, maxLife).Transformed(age);
        var theta = Math.Exp(point[0]) / transformedAge;
        return new Kumaraswamy(gamma, theta, maxLife);
    }

    internal override LifeFit Fit(LikelihoodTerms terms, CancellationToken cancellation)
    {
        WeightedAges[] reached = [terms.Failures, terms.Survivors, terms.IntervalStarts];
        var agesReached = reached.SelectMany(column => column.Ages.Values);
        if (agesReached.Any(age => age >= maxLife))
        {
            return LifeFit.Failed(this, $"some units reached or outlived maxLife, {maxLife}");
        }

        return base.Fit(terms, cancellation);
    }

    protected override IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge)
    {
        var logHazard = Math.Log(ConstantRateHazard(terms, referenceAge));
        double[] start = givenGamma is null ? [logHazard, 0] : [logHazard];
        return [start];
    }

    private static Coordinate[] CoordinatesFor(double? givenGamma)
    {
        var theta = new Coordinate("theta", MinLogHazard, MaxLogHazard);
        var gamma = new Coordinate("gamma", Math.Log(FlattestShape), Math.Log(MaxGamma));
        return givenGamma is null ? [theta, gamma] : [theta];
    }
}
