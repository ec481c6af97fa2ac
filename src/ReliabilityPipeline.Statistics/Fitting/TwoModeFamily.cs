using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// Models built from Weibull modes. Coordinates: ln(scale / reference age) and ln shape for each mode, then the logit of
/// the first mode's share where there is one.
/// </summary>
internal abstract class TwoModeFamily(int modes, string? shareName) : ParametricFamily
{
    /// <summary>Steeper than any wear-out seen in the field; a mode that gets here has collapsed onto tied values.</summary>
    private const double MaxShape = 60;

    private const double MinFailuresPerMode = 1.5;

    public const int MaxFittedTerms = 2048;

    public int Modes => modes;

    public bool HasShare => shareName is not null;

    /// <summary>Whether fits maximise the posterior under <see cref="TwoModePrior"/>, and not the likelihood.</summary>
    public bool UsesPrior { get; private set; }

    public override Coordinate[] Coordinates { get; } =
    [
        .. Enumerable
            .Range(1, modes)
            .SelectMany(mode =>
                new Coordinate[]
                {
                    new(modes == 1 ? "scale" : $"scale{mode}", -50, 100),
                    new(modes == 1 ? "shape" : $"shape{mode}", Math.Log(0.05), Math.Log(MaxShape)),
                }
            ),
        .. shareName is null ? Array.Empty<Coordinate>() : [new(shareName, -25, 12)],
    ];

    private protected override int MaxTerms => MaxFittedTerms;

    public static Weibull Mode(double[] point, int mode, double referenceAge) =>
        new(Math.Exp(point[2 * mode + 1]), referenceAge * Math.Exp(point[2 * mode]));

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
            terms.LogLikelihood(Create(point, referenceAge))
            + (prior?.LogDensity(point) ?? 0)
            + (causes is null ? 0 : LogChanceOfCauses(point, causes))
        );

        double LogChanceOfCauses(double[] point, int[] known)
        {
            double total = 0;
            for (var i = 0; i < known.Length; i++)
            {
                if (known[i] < 0 || terms.Failures.Weights[i] == 0)
                {
                    continue;
                }

                total +=
                    terms.Failures.Weights[i]
                    * LogMath.Log1p(-ChanceOfMode(point, referenceAge, terms.Failures.Ages.Values[i], 1 - known[i]));
            }

            return total;
        }
    }

    /// <summary>The mode (0 or 1, or −1 if masked) behind each exact failure; null when causes are not used.</summary>
    public virtual int[]? KnownCauses(LikelihoodTerms terms) => null;

    /// <summary>The chance that a failure at this age was of this mode.</summary>
    public abstract double ChanceOfMode(double[] point, double referenceAge, double age, int mode);

    /// <summary>The same model with its modes in their conventional order.</summary>
    public double[] InOrder(double[] point, LikelihoodTerms terms) =>
        IsInOrder(point) || KnownCauses(terms) is not null
            ? point
            : [point[2], point[3], point[0], point[1], .. point[4..].Select(logit => -logit)];

    public abstract bool IsInOrder(double[] point);

    /// <summary>Every local maximum that the starting values lead to.</summary>
    public IEnumerable<Maximum> LocalMaxima(LikelihoodTerms terms, double referenceAge)
    {
        var objective = CreateObjective(terms, referenceAge);
        return Starts(terms, referenceAge)
            .Select(start => BoundedNewton.Maximise(objective, start, Coordinates, tolerance: 1e-6))
            .Where(maximum => maximum.Converged)
            .Select(maximum =>
                BoundedNewton.Maximise(objective, InOrder(maximum.Point, terms), Coordinates, tolerance: 1e-6)
            )
            .DistinctBy(maximum => Math.Round(maximum.Value, 2));
    }

    /// <summary>Points on wide, flat stretches of the posterior, which hold mass although no maximum marks them.</summary>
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
        return StartingModels(
                SingleWeibull(terms, referenceAge),
                new WeibullPlot(SurvivalCurve.Estimate(terms)),
                terms.OldestAge
            )
            .Select(
                double[] (start) =>
                    [
                        .. start.Modes.SelectMany(mode =>
                            new[]
                            {
                                Math.Log(mode.Scale / referenceAge),
                                Math.Log(Math.Clamp(mode.Shape, 0.1, MaxShape / 2)),
                            }
                        ),
                        .. HasShare ? [LogMath.Logit(Math.Clamp(start.Share, 1e-9, 0.98))] : Array.Empty<double>(),
                    ]
            );
    }

    protected abstract IEnumerable<(Weibull[] Modes, double Share)> StartingModels(
        Weibull single,
        WeibullPlot plot,
        double oldestAge
    );

    protected static Weibull SingleWeibull(LikelihoodTerms terms, double referenceAge) =>
        LocationScaleFamily.Weibull.Fit(terms, CancellationToken.None).Distribution as Weibull
        ?? new Weibull(1, referenceAge);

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

        fit = fit with { LogLikelihood = terms.LogLikelihood(fit.Distribution) };
        if (modes == 1 || !fit.IsUsable)
        {
            return fit;
        }

        var ofFirst =
            OfFirstMode(terms.Failures.Ages, terms.Failures.Weights)
            + OfFirstMode(terms.IntervalEnds, terms.IntervalStarts.Weights);
        return Math.Min(ofFirst, terms.FailureCount - ofFirst) >= MinFailuresPerMode
            ? fit
            : fit with
            {
                Status = FitStatus.Boundary,
                IsUsable = false,
                Reason = "one mode explains next to no failures, so this is a single Weibull",
            };

        double OfFirstMode(Ages ages, double[] weights) =>
            weights
                .Select(
                    (weight, i) =>
                        weight == 0 ? 0 : weight * ChanceOfMode(maximum.Point, referenceAge, ages.Values[i], 0)
                )
                .Sum();
    }
}
