using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>Writes up the selected wear model and its bootstrap as a <see cref="DegradationReport"/>.</summary>
internal sealed class DegradationReporter(
    WearData data,
    DegradationOptions options,
    WearModel model,
    WearPredictor? predictor
)
{
    /// <summary>With fewer replicates, even their whole range is too narrow to pass for a 95% interval.</summary>
    private const int MinReplicatesForBounds = 20;

    /// <summary>All the pairs of ten characteristics. Pairs grow with the square, and would swamp the report.</summary>
    private const int MaxCorrelations = 45;

    /// <summary>Enough steps for the mean paths and the correlations to look smooth in a chart.</summary>
    private const int PathSteps = 20;

    /// <summary>The same for the distribution function, which bends more.</summary>
    private const int CdfSteps = 40;

    /// <summary>More paths would crowd a chart.</summary>
    private const int MaxPathsShown = 24;

    /// <summary>Keeps the report small where a part is read often.</summary>
    private const int MaxReadingsShown = 40;

    /// <summary>
    /// A median life beyond this many times the last inspection rests on the shape of the curve, not on the data.
    /// </summary>
    private const double FarBeyondData = 1.5;

    public static WearCandidate Failed(WearShapes shapes, string reason) =>
        new(
            shapes.Name,
            FitStatus.Failed,
            reason,
            Parameters: null,
            LogLikelihood: null,
            Aic: null,
            QuadratureOrder: null
        );

    public static WearCandidate Describe(WearFit fit, bool freeScale)
    {
        var shapes = fit.Coordinates.Shapes;
        if (!double.IsFinite(fit.LogLikelihood))
        {
            return Failed(shapes, "the likelihood could not be evaluated");
        }

        var reason = BoundaryReason(fit);
        return new WearCandidate(
            shapes.Name,
            reason is null ? FitStatus.Ok : FitStatus.Boundary,
            reason,
            fit.Model.Parameters(freeScale),
            fit.LogLikelihood,
            fit.Aic,
            shapes.HasCommonEffect ? fit.Order : null
        );
    }

    /// <param name="ranked">The candidates, the selected one first.</param>
    /// <param name="replicates">The bootstrap refits that succeeded.</param>
    /// <param name="sortedMeanLives">Their mean lives in rising order; empty without a predictor.</param>
    public DegradationReport Report(
        IReadOnlyList<WearCandidate> ranked,
        WearModel[] replicates,
        double[] sortedMeanLives
    )
    {
        var leader = ranked[0];
        double[] times = [.. Enumerable.Range(0, PathSteps + 1).Select(i => data.LastTime * i / PathSteps)];
        var failureTime = predictor is null ? null : FailureTime(predictor.NewLife(model), sortedMeanLives);

        return new DegradationReport
        {
            Units = data.Paths.Count,
            Characteristics = data.Characteristics,
            Selected = leader.Shape,
            Models = ranked,
            Intervals = ParameterIntervals(leader, replicates),
            // There is no wear at time 0, and so no correlation.
            Correlations = [.. Correlations(times[1..]).Take(MaxCorrelations)],
            MeanPaths = [.. MeanPaths(times)],
            Paths = [.. data.Paths.Thin(MaxPathsShown).Select(Thinned)],
            FailureTime = failureTime,
            MergedReadings = data.MergedReadings,
            Warnings = [.. Warnings(leader, replicates.Length, failureTime)],
        };
    }

    /// <summary>Why the fit is not a proper maximum; null if it is.</summary>
    private static string? BoundaryReason(WearFit fit)
    {
        var atLimit = fit.Coordinates.NamesAtLimit(fit.Point);
        if (atLimit.Count > 0)
        {
            return $"{string.Join(" and ", atLimit)} at the limit of the range "
                + "(a loglinear shape with α near 0 is a straight line)";
        }

        return fit.Converged ? null : "the likelihood is still rising along a ridge";
    }

    private Dictionary<string, Bounds>? ParameterIntervals(WearCandidate leader, WearModel[] replicates)
    {
        if (replicates.Length < MinReplicatesForBounds)
        {
            return null;
        }

        var estimates = Array.ConvertAll(replicates, replicate => replicate.Parameters(options.FreeScale));
        var intervals = new Dictionary<string, Bounds>();
        foreach (var name in leader.Parameters!.Keys)
        {
            var values = estimates.Select(parameters => parameters[name]);
            intervals.Add(name, Percentiles([.. values.Order()]));
        }

        return intervals;
    }

    private IEnumerable<WearCorrelation> Correlations(double[] times)
    {
        var names = data.Characteristics;
        for (var first = 0; first < names.Count; first++)
        {
            for (var second = first + 1; second < names.Count; second++)
            {
                var correlations = Array.ConvertAll(times, time => model.Correlation(first, second, time));
                yield return new WearCorrelation(names[first], names[second], times, correlations);
            }
        }
    }

    private IEnumerable<MeanPath> MeanPaths(double[] times)
    {
        for (var k = 0; k < data.Characteristics.Count; k++)
        {
            var wear = Array.ConvertAll(times, time => model.MeanWear(k, time));
            yield return new MeanPath(data.Characteristics[k], predictor?.Thresholds[k], times, wear);
        }
    }

    private static WearPath Thinned(WearPath path)
    {
        var inOrder = path.Readings.OrderBy(reading => reading.Time).ToList();
        return path with { Readings = inOrder.Thin(MaxReadingsShown) };
    }

    private WearFailureTime FailureTime(WearLife life, double[] sortedMeanLives)
    {
        var times = options.Times.Count > 0 ? options.Times : TimesAcross(life);
        var meanBounds = sortedMeanLives.Length < MinReplicatesForBounds ? (Bounds?)null : Percentiles(sortedMeanLives);
        return new WearFailureTime(
            life.Mean,
            meanBounds,
            B10: life.Quantile(0.1),
            Median: life.Quantile(0.5),
            [.. times.Select(time => new CdfPoint(time, life.Cdf(time)))]
        );
    }

    /// <summary>Even steps over the central 99.8% of the life.</summary>
    private static double[] TimesAcross(WearLife life)
    {
        var first = life.Quantile(0.001);
        var last = life.Quantile(0.999);
        return [.. Enumerable.Range(0, CdfSteps + 1).Select(i => first + (last - first) * i / CdfSteps)];
    }

    /// <summary>The central 95%.</summary>
    private static Bounds Percentiles(double[] sorted) =>
        new(Tails.Quantile(sorted, 0.025), Tails.Quantile(sorted, 0.975));

    private IEnumerable<string> Warnings(WearCandidate leader, int replicates, WearFailureTime? failureTime)
    {
        if (data.MergedReadings > 0)
        {
            yield return $"{data.MergedReadings} readings were flat or falling, which the process does not allow; "
                + "each is merged into the next rise.";
        }

        if (leader.Reason is { } reason)
        {
            yield return $"The selected wear model is at a boundary: {reason}.";
        }

        if (replicates < options.Bootstrap)
        {
            yield return $"{options.Bootstrap - replicates} of {options.Bootstrap} resamples could not be fitted.";
        }

        if (failureTime?.Median > FarBeyondData * data.LastTime)
        {
            yield return $"The median life, {failureTime.Median:G4}, lies far beyond the last inspection "
                + $"at {data.LastTime:G4}, so it rests on the shape of the curve.";
        }
    }
}
