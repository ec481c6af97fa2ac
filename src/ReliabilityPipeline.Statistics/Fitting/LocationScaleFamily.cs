using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// Families in which z = a + βy has a fixed standard distribution, with y = ln(t / t₀), or t / t₀ − 1 for the normal.
/// Coordinates: a and ln β. For the Weibull these are the log rate and the log shape.
/// </summary>
/// <param name="create">Builds the distribution from β and from the location of ln t (of t, for the normal) and the reference age.</param>
internal sealed class LocationScaleFamily(
    string name,
    StandardDistribution standard,
    bool onLogScale,
    Func<double, double, double, LifeDistribution> create
) : ParametricFamily
{
    private const int PilotTerms = 4096;

    public static LocationScaleFamily Weibull { get; } =
        new(Distributions.Weibull.Family, new StandardExtremeValue(), true, (slope, location, _) =>
            new Weibull(slope, Math.Exp(location))
        );

    public static LocationScaleFamily Lognormal { get; } =
        new(Distributions.Lognormal.Family, new StandardNormal(), true, (slope, location, _) =>
            new Lognormal(location, 1 / slope)
        );

    public static LocationScaleFamily Loglogistic { get; } =
        new(Distributions.Loglogistic.Family, new StandardLogistic(), true, (slope, location, _) =>
            new Loglogistic(slope, Math.Exp(location))
        );

    public static LocationScaleFamily Normal { get; } =
        new(NormalLife.Family, new StandardNormal(), false, (slope, location, referenceAge) =>
            new NormalLife(location, referenceAge / slope)
        );

    public override string Name => name;

    public override Coordinate[] Coordinates { get; } =
    [
        new("the location", -1e3, standard is StandardExtremeValue ? 200 : 30),
        new("the spread", Math.Log(onLogScale ? 0.02 : 1e-12), Math.Log(1e6)),
    ];

    private protected override int MaxTerms => int.MaxValue;

    public override LifeDistribution Create(double[] point, double referenceAge)
    {
        var slope = Math.Exp(point[1]);
        return create(
            slope,
            onLogScale ? Math.Log(referenceAge) - point[0] / slope : referenceAge * (1 - point[0] / slope),
            referenceAge
        );
    }

    public override Objective CreateObjective(LikelihoodTerms terms, double referenceAge) =>
        new LocationScaleObjective(terms, standard, onLogScale, referenceAge);

    protected override IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge)
    {
        var failed = Math.Clamp(-LogMath.Expm1(-ConstantRateHazard(terms, referenceAge)), 1e-12, 0.9);
        double[] start =
        [
            standard.Quantile(failed),
            onLogScale ? 0 : Math.Log(Math.Min(1, 2 * referenceAge / terms.OldestAge)),
        ];
        if (terms.Count < 8 * PilotTerms || terms.Entries.Count + terms.IntervalStarts.Count > 0)
        {
            return [start];
        }

        // A thinned sample finds the neighbourhood, which leaves few passes over the whole.
        var thinned = terms with { Failures = Thin(terms.Failures), Survivors = Thin(terms.Survivors) };
        var pilot = BoundedNewton.Maximise(CreateObjective(thinned, referenceAge), start, Coordinates, tolerance: 1);
        return [pilot.Converged && Degeneracy(pilot) is null ? pilot.Point : start];
    }

    private static WeightedAges Thin(WeightedAges terms)
    {
        var stride = 1 + terms.Count / PilotTerms;
        var kept = Enumerable.Range(0, terms.Count / stride).Select(i => i * stride + stride / 2).ToArray();
        return new WeightedAges(
            new Ages([.. kept.Select(i => terms.Ages.Values[i])]),
            [.. kept.Select(i => terms.Weights[i] * stride)]
        );
    }
}
