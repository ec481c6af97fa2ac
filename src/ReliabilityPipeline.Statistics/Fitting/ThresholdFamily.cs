using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// Fits a Weibull with a threshold. Its likelihood grows without bound as the threshold nears the first exact failure
/// with a shape below 1, so the fit is the highest local peak of the profile short of there. The reference age t₁ is
/// that of the first failure. Coordinates: ln(scale ÷ t₁), ln shape, and the log gap ln(1 − threshold ÷ t₁).
/// </summary>
internal sealed class ThresholdFamily : ParametricFamily
{
    /// <summary>A gap of a ten-millionth of the first failure's age is finer than ages are ever recorded.</summary>
    private const double SmallestLogGap = -16;

    /// <summary>The profile's grid, in the log gap. A peak that is narrower than this is a mere ripple.</summary>
    private const double GridStep = 0.25;

    /// <summary>In the log gap. Rounding hides the peak's place beyond about this.</summary>
    private const double Tolerance = 1e-5;

    /// <summary>A step of the profile counts only if it is more than this, and so more than a fit's error.</summary>
    private const double LeastGain = 1e-7;

    /// <summary>Far beyond any real ratio of the scale to the first failure, and well short of overflow.</summary>
    private const double LogScaleReach = 300;

    /// <summary>Up to this shape the information about the threshold is infinite, and the usual theory fails.</summary>
    private const double IrregularShape = 2;

    public override string Name => WeibullThreshold.Family;

    public override Coordinate[] Coordinates { get; } =
    [
        new("the scale", -LogScaleReach, LogScaleReach),
        new("the shape", Math.Log(FlattestShape), Math.Log(SharpestShape)),
        new("the threshold", SmallestLogGap, 0),
    ];

    /// <summary>Grouping would move the first failure, on which the threshold hangs.</summary>
    private protected override bool MayBeGrouped => false;

    public override LifeDistribution Create(double[] point, double referenceAge)
    {
        var beyond = new Weibull(Math.Exp(point[1]), referenceAge * Math.Exp(point[0]));
        return new WeibullThreshold(ThresholdAt(point[2], referenceAge), beyond);
    }

    internal override LifeFit Fit(LikelihoodTerms terms, CancellationToken cancellation)
    {
        // Rows of no weight count here. So a resample keeps its threshold below its whole sample's first failure,
        // under which the sample would be impossible, and EIC infinite.
        double[] earliest =
        [
            .. terms.Failures.Ages.Values.Concat(terms.IntervalEnds.Values).Distinct().Order().Take(2),
        ];
        var profile = new ThresholdProfile(this, terms, firstFailure: earliest[0], cancellation);

        var logGaps = Enumerable.Range(0, (int)(-SmallestLogGap / GridStep) + 1).Select(step => -step * GridStep);
        var heights = logGaps.Select(profile.Height).ToArray();
        var peaks = Enumerable.Range(0, heights.Length - 1).Where(step => IsPeak(heights, step)).ToList();
        if (peaks.Count == 0)
        {
            return WithoutPeak(profile, earliest);
        }

        var onGrid = -GridStep * peaks.MaxBy(step => heights[step]);
        var nextOnGrid = Math.Min(0, onGrid + GridStep);
        var logGap = GoldenSection.Maximise(profile.Height, onGrid - GridStep, nextOnGrid, Tolerance);
        if (onGrid == 0 && profile.Height(logGap) <= heights[0] + LeastGain)
        {
            return AtBoundary(profile.At(0), "the data show no threshold, so this is the plain Weibull");
        }

        var fit = profile.At(logGap);
        return fit.IsUsable && terms.Failures.Count > 0 ? fit with { Reason = LocalPeakRemark(fit) } : fit;
    }

    /// <summary>A search from the estimate could climb the unbounded ridge, so a refit takes the same care.</summary>
    internal override LifeFit Refit(LikelihoodTerms terms, LifeFit start, CancellationToken cancellation) =>
        terms.FailureCount > 0 ? Fit(terms, cancellation) : LifeFit.Failed(this, "the resample has no failures");

    /// <summary>The profile takes the place of a search from several starts.</summary>
    protected override IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge) => [];

    private static double ThresholdAt(double logGap, double firstFailure) =>
        Math.Max(0, -firstFailure * LogMath.Expm1(logGap));

    /// <summary>A neighbour without a fit makes no peak: the likelihood may have run away there.</summary>
    private static bool IsPeak(double[] heights, int step)
    {
        var risesToIt = step == 0 || heights[step] >= heights[step - 1];
        var fallsAfter = double.IsFinite(heights[step + 1]) && heights[step + 1] < heights[step] - LeastGain;
        return risesToIt && fallsAfter;
    }

    private static string LocalPeakRemark(LifeFit fit)
    {
        const string Remark =
            "this is a local maximum, as the likelihood has no bound where the threshold meets the first failure";
        var shape = Math.Exp(fit.Point[1]);
        return shape > IrregularShape ? Remark : $"{Remark}; with a shape of 2 or less, bounds on early life are rough";
    }

    /// <summary>The gap from the threshold to the first failure is taken to be like that on to the second.</summary>
    private static LifeFit WithoutPeak(ThresholdProfile profile, double[] earliest)
    {
        var gap = earliest.Length > 1 ? earliest[1] - earliest[0] : earliest[0];
        var logGap = Math.Clamp(Math.Log(gap / earliest[0]), SmallestLogGap, 0);
        return AtBoundary(
            profile.At(logGap),
            "the likelihood has no maximum, as it rises until the threshold meets the first failure; "
                + "the threshold is instead put as far before that failure as the second lies after it, or at 0"
        );
    }

    /// <summary>Such a fit is still a sound model, and may be selected.</summary>
    private static LifeFit AtBoundary(LifeFit fit, string reason) =>
        fit.IsUsable ? fit with { Status = FitStatus.Boundary, Reason = reason } : fit;

    /// <summary>The best plain Weibull for the ages beyond each threshold.</summary>
    private sealed class ThresholdProfile(
        ThresholdFamily family,
        LikelihoodTerms terms,
        double firstFailure,
        CancellationToken cancellation
    )
    {
        /// <summary>−∞ where there is no sound fit.</summary>
        public double Height(double logGap) =>
            At(logGap) is { IsUsable: true } fit ? fit.LogLikelihood : double.NegativeInfinity;

        public LifeFit At(double logGap)
        {
            var shifted = Beyond(ThresholdAt(logGap, firstFailure));
            var fit = LocationScaleFamily.Weibull.Fit(shifted, cancellation);
            if (fit.Distribution is not Weibull beyond)
            {
                return fit with { Family = family };
            }

            double[] point = [Math.Log(beyond.Scale / firstFailure), Math.Log(beyond.Shape), logGap];
            return fit with
            {
                Family = family,
                Distribution = family.Create(point, firstFailure),
                Point = point,
                ReferenceAge = firstFailure,
            };
        }

        private LikelihoodTerms Beyond(double threshold)
        {
            Ages Shifted(IEnumerable<double> ages) => new([.. ages.Select(age => Math.Max(0, age - threshold))]);

            // To have outlived an age before the threshold is certain, and adds nothing.
            WeightedAges Later(WeightedAges column)
            {
                var later = column.Ages.Values.Zip(column.Weights).Where(term => term.First > threshold).ToList();
                return new WeightedAges(
                    Shifted(later.Select(term => term.First)),
                    [.. later.Select(term => term.Second)]
                );
            }

            return new LikelihoodTerms(
                terms.Failures with
                {
                    Ages = Shifted(terms.Failures.Ages.Values),
                },
                Later(terms.Survivors),
                Later(terms.Entries),
                terms.IntervalStarts with
                {
                    Ages = Shifted(terms.IntervalStarts.Ages.Values),
                },
                Shifted(terms.IntervalEnds.Values)
            );
        }
    }
}
