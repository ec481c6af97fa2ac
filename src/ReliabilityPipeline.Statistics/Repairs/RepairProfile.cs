using MathNet.Numerics.RootFinding;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Repairs;

/// <summary>
/// The best Weibull at each share q of the age that a repair keeps, and the fit and bounds that follow from those.
/// The search is over an angle whose squared sine is q, as the likelihood changes fastest near 0 and 1.
/// </summary>
internal sealed class RepairProfile(
    VirtualAges ages,
    RepairModel model,
    double confidence,
    CancellationToken cancellation
)
{
    /// <summary>The profile can have two peaks, and a grid of so many steps finds the higher.</summary>
    private const int GridSteps = 12;

    /// <summary>In the angle, and so at most that in q.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>The steps across q's interval at which the shape and the scale are bounded.</summary>
    private const int BoundSteps = 8;

    private const double RightAngle = Math.PI / 2;

    private readonly double _z = LogMath.NormalQuantile((1 + confidence) / 2);
    private readonly Dictionary<double, double> _heights = [];

    /// <summary>Null if the likelihood has no maximum.</summary>
    public RepairFit? Fit() =>
        model switch
        {
            RepairModel.Renewal => FitAt(angle: 0),
            RepairModel.Minimal => FitAt(RightAngle),
            _ => FitKijima(),
        };

    private static double KeptAt(double angle) => Math.Pow(Math.Sin(angle), 2);

    private RepairFit? FitAt(double angle) =>
        SliceAt(angle) is { } slice
            ? new RepairFit(model, slice.LogLikelihood, slice.Shape.Within(_z), slice.Scale.Within(_z), AgeKept: null)
            : null;

    private RepairFit? FitKijima()
    {
        var step = RightAngle / GridSteps;
        double[] grid = [.. Enumerable.Range(0, GridSteps).Select(index => index * step), RightAngle];
        var onGrid = grid.MaxBy(Height);
        var below = Math.Max(0, onGrid - step);
        var above = Math.Min(RightAngle, onGrid + step);
        var nearby = GoldenSection.Maximise(Height, below, above, Tolerance);
        var best = Height(nearby) > Height(onGrid) ? nearby : onGrid;
        if (SliceAt(best) is not { } top)
        {
            return null;
        }

        double[] rising = [.. grid.Append(best).Order()];
        var cutOff = top.LogLikelihood - _z * _z / 2;
        var from = FirstReaching(cutOff, rising);
        var to = FirstReaching(cutOff, [.. rising.Reverse()]);

        var across = Enumerable.Range(0, BoundSteps + 1).Select(index => from + (to - from) * index / BoundSteps);
        List<ProfileSlice> slices = [top, .. across.Select(SliceAt).OfType<ProfileSlice>()];
        return new RepairFit(
            model,
            top.LogLikelihood,
            Envelope(slices, cutOff, slice => slice.Shape),
            Envelope(slices, cutOff, slice => slice.Scale),
            new RepairParameter(KeptAt(best), KeptAt(from), KeptAt(to))
        );
    }

    /// <summary>Where the profile first reaches a height, going along the angles.</summary>
    private double FirstReaching(double height, double[] angles)
    {
        var inside = Array.FindIndex(angles, angle => Height(angle) >= height);
        if (inside == 0)
        {
            return angles[0];
        }

        // The root finder needs finite values, and an angle with no fit has none.
        double Excess(double angle) => Math.Max(Height(angle) - height, -_z * _z);

        var lower = Math.Min(angles[inside - 1], angles[inside]);
        var upper = Math.Max(angles[inside - 1], angles[inside]);
        var isFound = Brent.TryFindRoot(Excess, lower, upper, Tolerance, maxIterations: 100, out var root);
        return isFound ? root : angles[inside - 1];
    }

    /// <summary>
    /// The extremes over the region above the cut-off. Each slice of it is as wide as its own height allows, so the
    /// bounds carry the doubt about q even where that is at 0 or 1.
    /// </summary>
    /// <param name="slices">The highest first.</param>
    /// <param name="cutOff">The log-likelihood at the region's edge.</param>
    /// <param name="parameter">Picks the shape or the scale.</param>
    private static RepairParameter Envelope(
        List<ProfileSlice> slices,
        double cutOff,
        Func<ProfileSlice, LogEstimate> parameter
    )
    {
        var ranges = slices.ConvertAll(slice =>
        {
            var reach = Math.Sqrt(2 * Math.Max(0, slice.LogLikelihood - cutOff));
            return parameter(slice).Within(reach);
        });
        return new RepairParameter(
            ranges[0].Estimate,
            ranges.Min(range => range.Lower),
            ranges.Max(range => range.Upper)
        );
    }

    /// <summary>The profile log-likelihood; −∞ where there is no fit.</summary>
    private double Height(double angle)
    {
        if (!_heights.TryGetValue(angle, out var height))
        {
            var fit = Families.Weibull.Fit(ages.Lives(model, KeptAt(angle)), cancellation);
            height = fit.IsUsable ? fit.LogLikelihood : double.NegativeInfinity;
            _heights[angle] = height;
        }

        return height;
    }

    private ProfileSlice? SliceAt(double angle)
    {
        var lives = ages.Lives(model, KeptAt(angle));
        var fit = Families.Weibull.Fit(lives, cancellation);
        var region = fit.IsUsable
            ? ConfidenceRegion.Of(LocationScaleFamily.Weibull, fit, lives.Terms, confidence)
            : null;

        LogEstimate? EstimateOf(Func<Weibull, double> parameter)
        {
            if (region?.Wald(life => parameter((Weibull)life)) is not { Lower: { } lower, Upper: { } upper })
            {
                return null;
            }

            return new LogEstimate(parameter((Weibull)fit.Distribution!), Math.Log(upper / lower) / (2 * _z));
        }

        return EstimateOf(life => life.Shape) is { } shape && EstimateOf(life => life.Scale) is { } scale
            ? new ProfileSlice(fit.LogLikelihood, shape, scale)
            : null;
    }

    /// <summary>The best Weibull at one q.</summary>
    private sealed record ProfileSlice(double LogLikelihood, LogEstimate Shape, LogEstimate Scale);

    /// <summary>A positive estimate, with the standard error of its logarithm.</summary>
    private readonly record struct LogEstimate(double Value, double LogError)
    {
        public RepairParameter Within(double errors) =>
            new(Value, Value * Math.Exp(-errors * LogError), Value * Math.Exp(errors * LogError));
    }
}
