using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// Families in which z = a + βy has a fixed standard distribution, with y = ln(t / t₀), or t / t₀ − 1 for the normal.
/// Coordinates: a and ln β. For the Weibull these are the log rate and the log shape.
/// </summary>
/// <param name="name">The family's name.</param>
/// <param name="standard">The distribution of z.</param>
/// <param name="onLogScale">Whether y is a logarithm of age, as it is for all but the normal.</param>
/// <param name="create">
/// Builds the distribution from β, the location of ln t (of t, for the normal) and the reference age.
/// </param>
internal sealed class LocationScaleFamily(
    string name,
    StandardDistribution standard,
    bool onLogScale,
    Func<double, double, double, LifeDistribution> create
) : ParametricFamily
{
    /// <summary>
    /// The terms of each kind that a pilot fit keeps: cheap, and enough to come close to the maximum.
    /// </summary>
    private const int PilotTerms = 4096;

    /// <summary>On a smaller sample, a pilot would cost about as much as it saves.</summary>
    private const int MinTermsForPilot = 8 * PilotTerms;

    /// <summary>A pilot need only find the neighbourhood, so it stops within about this much log-likelihood.</summary>
    private const double PilotTolerance = 1;

    /// <summary>The share failed at the start is held above 0, where its quantile is infinite.</summary>
    private const double MinStartFailed = 1e-12;

    /// <summary>The share failed at the start is held below 1, where its quantile is infinite.</summary>
    private const double MaxStartFailed = 0.9;

    /// <summary>The lowest a: so far into the lower tail that no real sample lies there.</summary>
    private const double MinLocation = -1e3;

    /// <summary>The highest a: so far into the upper tail that no real sample lies there.</summary>
    private const double MaxLocation = 30;

    /// <summary>The Weibull's a is a log hazard, whose limit need only keep its exponential finite.</summary>
    private const double MaxWeibullLocation = 200;

    /// <summary>The normal's β is t₀/σ, which is rightly tiny where the failures come early in a wide sample.</summary>
    private const double MinNormalSlope = 1e-12;

    public static LocationScaleFamily Weibull { get; } =
        new(Distributions.Weibull.Family, new StandardExtremeValue(), onLogScale: true, (slope, location, _) =>
            new Weibull(slope, Math.Exp(location))
        );

    public static LocationScaleFamily Lognormal { get; } =
        new(Distributions.Lognormal.Family, new StandardNormal(), onLogScale: true, (slope, location, _) =>
            new Lognormal(location, 1 / slope)
        );

    public static LocationScaleFamily Loglogistic { get; } =
        new(Distributions.Loglogistic.Family, new StandardLogistic(), onLogScale: true, (slope, location, _) =>
            new Loglogistic(slope, Math.Exp(location))
        );

    public static LocationScaleFamily Normal { get; } =
        new(NormalLife.Family, new StandardNormal(), onLogScale: false, (slope, location, referenceAge) =>
            new NormalLife(location, referenceAge / slope)
        );

    public override string Name => name;

    public override Coordinate[] Coordinates { get; } =
    [
        new("the location", MinLocation, standard is StandardExtremeValue ? MaxWeibullLocation : MaxLocation),
        new("the spread", Math.Log(onLogScale ? FlattestShape : MinNormalSlope), Math.Log(SharpestShape)),
    ];

    /// <summary>Analytic derivatives make a pass so cheap that no sample needs grouping.</summary>
    private protected override int MaxTerms => int.MaxValue;

    public override LifeDistribution Create(double[] point, double referenceAge)
    {
        // The location is where z = 0, that is, where y = −a/β.
        var slope = Math.Exp(point[1]);
        var offset = point[0] / slope;
        var location = onLogScale ? Math.Log(referenceAge) - offset : referenceAge * (1 - offset);
        return create(slope, location, referenceAge);
    }

    public override Objective CreateObjective(LikelihoodTerms terms, double referenceAge) =>
        new LocationScaleObjective(terms, standard, onLogScale, referenceAge);

    protected override IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge)
    {
        var start = ConstantRateStart(terms, referenceAge);

        var isOnlyRightCensored = terms.Entries.Count == 0 && terms.IntervalStarts.Count == 0;
        if (terms.Count >= MinTermsForPilot && isOnlyRightCensored)
        {
            start = ImproveByPilot(start, terms, referenceAge);
        }

        return [start];
    }

    /// <summary>A point at which as many units have failed by the reference age as under a constant rate.</summary>
    private double[] ConstantRateStart(LikelihoodTerms terms, double referenceAge)
    {
        var failed = -LogMath.Expm1(-ConstantRateHazard(terms, referenceAge));
        var location = standard.Quantile(Math.Clamp(failed, MinStartFailed, MaxStartFailed));

        // The normal starts with a σ of at least half the oldest age, so that no unit lies far out in its tail.
        var slope = onLogScale ? 1 : Math.Min(1, 2 * referenceAge / terms.OldestAge);
        return [location, Math.Log(slope)];
    }

    /// <summary>A thinned sample finds the neighbourhood, which leaves few passes over the whole.</summary>
    private double[] ImproveByPilot(double[] start, LikelihoodTerms terms, double referenceAge)
    {
        var thinned = terms with { Failures = Thin(terms.Failures), Survivors = Thin(terms.Survivors) };
        var pilot = BoundedNewton.Maximise(CreateObjective(thinned, referenceAge), start, Coordinates, PilotTolerance);

        var isSound = pilot.Converged && Degeneracy(pilot) is null;
        return isSound ? pilot.Point : start;
    }

    /// <summary>The middle term of each run of neighbours, weighted to stand for the run.</summary>
    private static WeightedAges Thin(WeightedAges terms)
    {
        var stride = 1 + terms.Count / PilotTerms;
        var runs = terms.Count / stride;
        var ages = new double[runs];
        var weights = new double[runs];
        for (var run = 0; run < runs; run++)
        {
            var middle = run * stride + stride / 2;
            ages[run] = terms.Ages.Values[middle];
            weights[run] = terms.Weights[middle] * stride;
        }

        return new WeightedAges(new Ages(ages), weights);
    }
}
