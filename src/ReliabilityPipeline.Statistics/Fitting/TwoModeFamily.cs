using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// Models built from Weibull modes. Coordinates: ln(scale / reference age) and ln shape for each mode, then the logit
/// of the first mode's share where there is one.
/// </summary>
/// <remarks>
/// Reference for the mixture and the competing risks: Ducros and Pamphile, "Maintenance cost forecasting for a fleet of
/// vehicles".
/// </remarks>
internal abstract class TwoModeFamily(int modes, string? shareName) : ParametricFamily
{
    /// <summary>Half as many as other families search on, as these have more coordinates and several starts.</summary>
    public const int MaxFittedTerms = 2048;

    /// <summary>What <see cref="KnownCauses"/> gives for a failure whose cause was not recorded.</summary>
    protected const int MaskedCause = -1;

    /// <summary>
    /// Steeper than any wear-out seen in the field; a mode that gets here has collapsed onto tied values.
    /// </summary>
    private const double MaxShape = 60;

    /// <summary>Flatter than this, a mode's lives would spread over dozens of orders of magnitude.</summary>
    private const double MinShape = 0.05;

    /// <summary>The lowest ln(scale / reference age): far below any real mode, and well short of underflow.</summary>
    private const double MinLogScale = -50;

    /// <summary>The highest ln(scale / reference age), with room for a flat mode that few units fail by.</summary>
    private const double MaxLogScale = 100;

    /// <summary>A share of about 10⁻¹¹, which is less than one unit of any real fleet.</summary>
    private const double MinShareLogit = -25;

    /// <summary>A share within about 10⁻⁵ of 1, which leaves next to nothing for the rest.</summary>
    private const double MaxShareLogit = 12;

    // Starts are held well inside the ranges, so that no search begins at a boundary.
    private const double MinStartShape = 0.1;
    private const double MaxStartShape = MaxShape / 2;
    private const double MinStartShare = 1e-9;
    private const double MaxStartShare = 0.98;

    /// <summary>A mode has two parameters, so it must explain clearly more than a single failure.</summary>
    private const double MinFailuresPerMode = 1.5;

    /// <summary>Local maxima only guide a sampler, so they are found less exactly than a fit.</summary>
    private const double LocalMaximumTolerance = 1e-6;

    /// <summary>Maxima whose values agree to this many decimals are one maximum, reached from two starts.</summary>
    private const int DistinctMaximumDecimals = 2;

    public int Modes => modes;

    public bool HasShare => shareName is not null;

    /// <summary>Whether fits maximise the posterior under <see cref="TwoModePrior"/>, and not the likelihood.</summary>
    public bool UsesPrior { get; private set; }

    public override Coordinate[] Coordinates { get; } = CoordinatesFor(modes, shareName);

    private protected override int MaxTerms => MaxFittedTerms;

    /// <summary>The Weibull of one mode (0 or 1) at a point.</summary>
    public static Weibull Mode(double[] point, int mode, double referenceAge)
    {
        var scale = referenceAge * Math.Exp(point[2 * mode]);
        var shape = Math.Exp(point[2 * mode + 1]);
        return new Weibull(shape, scale);
    }

    /// <summary>A copy of the family whose fits are posterior modes.</summary>
    public TwoModeFamily WithPrior()
    {
        var copy = (TwoModeFamily)MemberwiseClone();
        copy.UsesPrior = true;
        return copy;
    }

    public override Objective CreateObjective(LikelihoodTerms terms, double referenceAge)
    {
        var prior = UsesPrior ? new TwoModePrior(this, terms, referenceAge) : null;
        var causes = KnownCauses(terms);
        return Objective.Of(point =>
        {
            var ofAges = terms.LogLikelihood(Create(point, referenceAge));
            var ofPrior = prior?.LogDensity(point) ?? 0;
            var ofCauses = causes is null ? 0 : LogChanceOfCauses(point, referenceAge, terms.Failures, causes);
            return ofAges + ofPrior + ofCauses;
        });
    }

    /// <summary>The mode (0 or 1, or −1 if masked) behind each exact failure; null when causes are not used.</summary>
    public virtual int[]? KnownCauses(LikelihoodTerms terms) => null;

    /// <summary>The chance that a failure at this age was of this mode.</summary>
    public abstract double ChanceOfMode(double[] point, double referenceAge, double age, int mode);

    /// <summary>The same model with its modes in their conventional order.</summary>
    public double[] InOrder(double[] point, LikelihoodTerms terms)
    {
        // Known causes say which mode is which.
        if (IsInOrder(point) || KnownCauses(terms) is not null)
        {
            return point;
        }

        double[] swapped = [point[2], point[3], point[0], point[1]];
        return HasShare ? [.. swapped, -point[4]] : swapped;
    }

    public abstract bool IsInOrder(double[] point);

    /// <summary>Every local maximum that the starting values lead to.</summary>
    public IEnumerable<Maximum> LocalMaxima(LikelihoodTerms terms, double referenceAge)
    {
        var objective = CreateObjective(terms, referenceAge);
        var maxima = new List<Maximum>();
        foreach (var start in Starts(terms, referenceAge))
        {
            var maximum = BoundedNewton.Maximise(objective, start, Coordinates, LocalMaximumTolerance);
            if (!maximum.Converged)
            {
                continue;
            }

            // A second search gives the curvature with the modes in their order.
            var ordered = InOrder(maximum.Point, terms);
            maxima.Add(BoundedNewton.Maximise(objective, ordered, Coordinates, LocalMaximumTolerance));
        }

        return maxima.DistinctBy(maximum => Math.Round(maximum.Value, DistinctMaximumDecimals));
    }

    /// <summary>
    /// Points on wide, flat stretches of the posterior, which hold mass although no maximum marks them.
    /// </summary>
    public virtual IEnumerable<double[]> Plateaus(LikelihoodTerms terms, double referenceAge) => [];

    internal override LifeFit Fit(LikelihoodTerms terms, CancellationToken cancellation)
    {
        if (terms.FailureCount <= ParameterCount)
        {
            return LifeFit.Failed(this, $"{ParameterCount} parameters need at least {ParameterCount + 1} failures");
        }

        var fit = base.Fit(terms, cancellation);
        if (fit.Distribution is null)
        {
            return fit;
        }

        var point = InOrder(fit.Point, terms);
        return fit with { Point = point, Distribution = Create(point, fit.ReferenceAge) };
    }

    protected override IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge)
    {
        var single = SingleWeibull(terms, referenceAge);
        var plot = new WeibullPlot(SurvivalCurve.Estimate(terms));
        return StartingModels(single, plot, terms.OldestAge).Select(model => PointOf(model, referenceAge));
    }

    /// <summary>Rough models to search from, read off the single Weibull that fits best and the Weibull plot.</summary>
    protected abstract IEnumerable<StartingModel> StartingModels(Weibull single, WeibullPlot plot, double oldestAge);

    /// <summary>The chance of a mode (0 or 1), given the log odds of the first against the second.</summary>
    protected static double ChanceFromLogOdds(double logOddsOfFirst, int mode) =>
        LogMath.Logistic(mode == 0 ? logOddsOfFirst : -logOddsOfFirst);

    /// <summary>The Weibull that fits best, or an exponential at the reference age if none does.</summary>
    protected static Weibull SingleWeibull(LikelihoodTerms terms, double referenceAge)
    {
        var fit = LocationScaleFamily.Weibull.Fit(terms, CancellationToken.None);
        return fit.Distribution as Weibull ?? new Weibull(1, referenceAge);
    }

    /// <summary>A mode of this shape whose cumulative hazard at the age is as given.</summary>
    protected static Weibull Through(double shape, double age, double cumulativeHazard) =>
        new(shape, age * Math.Pow(cumulativeHazard, -1 / shape));

    protected override LifeFit Describe(Maximum maximum, LikelihoodTerms terms, double referenceAge)
    {
        var fit = base.Describe(maximum, terms, referenceAge);
        if (fit.Distribution is null)
        {
            return fit;
        }

        // The objective may hold the prior and the causes too, which other families' likelihoods do not.
        fit = fit with { LogLikelihood = terms.LogLikelihood(fit.Distribution) };
        if (modes == 1 || !fit.IsUsable)
        {
            return fit;
        }

        var exactOfFirst = FailuresOfFirstMode(fit, terms.Failures.Ages, terms.Failures.Weights);
        var intervalsOfFirst = FailuresOfFirstMode(fit, terms.IntervalEnds, terms.IntervalStarts.Weights);
        var ofFirst = exactOfFirst + intervalsOfFirst;
        var ofSecond = terms.FailureCount - ofFirst;
        var ofLesser = Math.Min(ofFirst, ofSecond);
        if (ofLesser >= MinFailuresPerMode)
        {
            return KnownCauses(terms) is null ? fit with { FailuresInLesserMode = ofLesser } : fit;
        }

        return fit with
        {
            Status = FitStatus.Boundary,
            IsUsable = false,
            Reason = "one mode explains next to no failures, so this is a single Weibull",
        };
    }

    private static Coordinate[] CoordinatesFor(int modes, string? shareName)
    {
        var coordinates = new List<Coordinate>();
        for (var mode = 1; mode <= modes; mode++)
        {
            var suffix = modes == 1 ? "" : $"{mode}";
            coordinates.Add(new Coordinate("scale" + suffix, MinLogScale, MaxLogScale));
            coordinates.Add(new Coordinate("shape" + suffix, Math.Log(MinShape), Math.Log(MaxShape)));
        }

        if (shareName is not null)
        {
            coordinates.Add(new Coordinate(shareName, MinShareLogit, MaxShareLogit));
        }

        return [.. coordinates];
    }

    private double[] PointOf(StartingModel model, double referenceAge)
    {
        var point = new List<double>();
        foreach (var mode in model.Modes)
        {
            point.Add(Math.Log(mode.Scale / referenceAge));
            point.Add(Math.Log(Math.Clamp(mode.Shape, MinStartShape, MaxStartShape)));
        }

        if (HasShare)
        {
            point.Add(LogMath.Logit(Math.Clamp(model.Share, MinStartShare, MaxStartShare)));
        }

        return [.. point];
    }

    /// <summary>The log chance that the failures at these ages had the causes that were recorded.</summary>
    private double LogChanceOfCauses(double[] point, double referenceAge, WeightedAges failures, int[] causes)
    {
        double total = 0;
        for (var i = 0; i < causes.Length; i++)
        {
            var weight = failures.Weights[i];
            if (causes[i] == MaskedCause || weight == 0)
            {
                continue;
            }

            var otherMode = 1 - causes[i];
            var chanceOfOther = ChanceOfMode(point, referenceAge, failures.Ages.Values[i], otherMode);
            total += weight * LogMath.Log1p(-chanceOfOther);
        }

        return total;
    }

    /// <summary>How many of the failures at these ages the fit expects to be of its first mode.</summary>
    private double FailuresOfFirstMode(LifeFit fit, Ages ages, double[] weights)
    {
        double total = 0;
        for (var i = 0; i < weights.Length; i++)
        {
            if (weights[i] != 0)
            {
                total += weights[i] * ChanceOfMode(fit.Point, fit.ReferenceAge, ages.Values[i], mode: 0);
            }
        }

        return total;
    }
}
