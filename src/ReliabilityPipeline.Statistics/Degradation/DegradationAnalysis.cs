using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>Fits the wear models, selects one by AIC and bootstraps it.</summary>
/// <param name="Predictor">Null without thresholds.</param>
public sealed record DegradationAnalysis(DegradationReport Report, WearPredictor? Predictor)
{
    public const int MinRises = 5;
    private const int PredictionDraws = 12,
        MaxCorrelations = 45;

    /// <exception cref="InvalidInputException">The data are too few, or no model can be fitted.</exception>
    public static DegradationAnalysis Run(
        WearData data,
        DegradationOptions options,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var names = data.Characteristics;
        if (names.Where((_, k) => data.RisesOf(k) < MinRises).FirstOrDefault() is { } scarce)
        {
            throw new InvalidInputException(
                $"characteristic '{scarce}' rises fewer than {MinRises} times, which is too few to fit"
            );
        }

        InvalidInputException.ThrowUnless(
            options.Thresholds is null
                || (options.Thresholds.Count == names.Count && options.Thresholds.All(value => value > 0)),
            $"give one threshold above 0 for each of {string.Join(", ", names)}"
        );
        InvalidInputException.ThrowUnless(
            options.Bootstrap is >= 0 and <= SelectionOptions.MaxBootstrap,
            $"bootstrap must be between 0 and {SelectionOptions.MaxBootstrap}"
        );
        var hasJointReadings = data.Increments.Count(increment => increment.Rises.Length > 1) >= MinRises;
        var fits = Workers.Map(
            options.Shapes.Count,
            i =>
                hasJointReadings || options.Shapes[i].Common == WearShape.None
                    ? WearFitter.Fit(data, options.Shapes[i], options.FreeScale, cancellation)
                    : null,
            cancellation
        );
        var candidates = fits.Select((fit, i) => (Fit: fit, Report: Describe(options.Shapes[i], fit, options)))
            .OrderBy(candidate => candidate.Report.Aic ?? double.MaxValue)
            .ToList();
        if (candidates[0] is not ({ } best, { Status: not FitStatus.Failed } leader))
        {
            throw new InvalidInputException($"no wear model could be fitted: {candidates[0].Report.Reason}");
        }

        var (model, replicates) = (best.Model, Replicates(data, best, options, progress, cancellation));
        var predictor = options.Thresholds?.Any(double.IsFinite) is true
            ? new WearPredictor(
                model,
                [model],
                [.. options.Thresholds.Select(value => double.IsFinite(value) ? value : (double?)null)]
            )
            : null;
        double[] means = predictor is null
            ? []
            : Workers.Map(replicates.Length, i => predictor.Life(replicates[i], 0, _ => 0).Mean, cancellation);
        if (means.Length > 0)
        {
            Array.Sort(means, replicates);
        }

        if (means.Length >= PredictionDraws)
        {
            predictor = predictor! with
            {
                Draws =
                [
                    .. Enumerable
                        .Range(0, PredictionDraws)
                        .Select(i => replicates[(int)((i + 0.5) * means.Length / PredictionDraws)]),
                ],
            };
        }

        double[] times = [.. Enumerable.Range(0, 21).Select(i => data.LastTime * i / 20)];
        var report = new DegradationReport
        {
            Units = data.Paths.Count,
            Characteristics = names,
            Selected = leader.Shape,
            Models = [.. candidates.Select(candidate => candidate.Report)],
            Intervals =
                replicates.Length < 20
                    ? null
                    : leader.Parameters!.Keys.ToDictionary(
                        name => name,
                        name =>
                            Percentiles([
                                .. replicates
                                    .Select(replicate => replicate.Parameters(options.FreeScale)[name])
                                    .Order(),
                            ])
                    ),
            Correlations =
            [
                .. (
                    from a in Enumerable.Range(0, names.Count)
                    from b in Enumerable.Range(a + 1, names.Count - a - 1)
                    select (a, b)
                )
                    .Take(MaxCorrelations)
                    .Select(pair => new WearCorrelation(
                        names[pair.a],
                        names[pair.b],
                        times[1..],
                        [.. times[1..].Select(time => model.Correlation(pair.a, pair.b, time))]
                    )),
            ],
            MeanPaths =
            [
                .. names.Select(
                    (name, k) =>
                        new MeanPath(
                            name,
                            predictor?.Thresholds[k],
                            times,
                            [.. times.Select(time => model.MeanWear(k, time))]
                        )
                ),
            ],
            Paths =
            [
                .. data
                    .Paths.Thin(24)
                    .Select(path =>
                        path with
                        {
                            Readings = path.Readings.OrderBy(reading => reading.Time).ToList().Thin(40),
                        }
                    ),
            ],
            FailureTime = predictor is null ? null : FailureTimeOf(predictor.Life(model, 0, _ => 0), means, options),
            MergedReadings = data.MergedReadings,
        };
        return new DegradationAnalysis(
            report with
            {
                Warnings = [.. Warnings(report, data, replicates.Length, options)],
            },
            predictor
        );
    }

    private static WearCandidate Describe(WearShapes shapes, WearFit? fit, DegradationOptions options)
    {
        if (fit is null || !double.IsFinite(fit.LogLikelihood))
        {
            return new WearCandidate(
                shapes.Name,
                FitStatus.Failed,
                fit is null
                    ? "a common effect needs characteristics that are read together"
                    : "the likelihood could not be evaluated",
                null,
                null,
                null,
                null
            );
        }

        var atLimit = fit
            .Coordinates.Box.Where((range, i) => range.Name != "" && range.IsAtLimit(fit.Point[i]))
            .Select(range => range.Name)
            .ToList();
        var reason =
            atLimit.Count > 0
                ? $"{string.Join(" and ", atLimit)} at the limit of the range (a loglinear shape with α near 0 is a straight line)"
            : fit.Converged ? null
            : "the likelihood is still rising along a ridge";
        return new WearCandidate(
            shapes.Name,
            reason is null ? FitStatus.Ok : FitStatus.Boundary,
            reason,
            fit.Model.Parameters(options.FreeScale),
            fit.LogLikelihood,
            fit.Aic,
            shapes.Common == WearShape.None ? null : fit.Order
        );
    }

    private static WearModel[] Replicates(
        WearData data,
        WearFit fit,
        DegradationOptions options,
        IProgress<FitProgress>? progress,
        CancellationToken cancellation
    )
    {
        var (random, model, done) = (new SeededRandom(options.Seed), fit.Model, 0);
        return
        [
            .. Workers
                .Map(
                    options.Bootstrap,
                    i =>
                    {
                        var refit = new WearFitter(
                            data.Simulate(model, random.Fork(i)),
                            fit.Coordinates,
                            fit.Order
                        ).Finish(fit.Point, tolerance: 1e-4);
                        progress?.Report(
                            new FitProgress("resampling", Interlocked.Increment(ref done), options.Bootstrap)
                        );
                        return double.IsFinite(refit.LogLikelihood) ? refit.Model : null;
                    },
                    cancellation
                )
                .OfType<WearModel>(),
        ];
    }

    private static WearFailureTime FailureTimeOf(WearLife life, double[] sortedMeans, DegradationOptions options)
    {
        double first = life.Quantile(0.001),
            last = life.Quantile(0.999);
        var times =
            options.Times.Count > 0
                ? options.Times
                : [.. Enumerable.Range(0, 41).Select(i => first + (last - first) * i / 40)];
        return new WearFailureTime(
            life.Mean,
            sortedMeans.Length < 20 ? null : Percentiles(sortedMeans),
            life.Quantile(0.1),
            life.Quantile(0.5),
            [.. times.Select(time => new CdfPoint(time, life.Cdf(time)))]
        );
    }

    private static Bounds Percentiles(double[] sorted) =>
        new(Tails.Quantile(sorted, 0.025), Tails.Quantile(sorted, 0.975));

    private static IEnumerable<string> Warnings(
        DegradationReport report,
        WearData data,
        int replicates,
        DegradationOptions options
    )
    {
        if (data.MergedReadings > 0)
        {
            yield return $"{data.MergedReadings} readings were flat or falling, which the process does not allow; each is merged into the next rise.";
        }

        if (report.Models[0].Reason is { } reason)
        {
            yield return $"The selected wear model is at a boundary: {reason}.";
        }

        if (replicates < options.Bootstrap)
        {
            yield return $"{options.Bootstrap - replicates} of {options.Bootstrap} resamples could not be fitted.";
        }

        if (report.FailureTime?.Median > 1.5 * data.LastTime)
        {
            yield return $"The median life, {report.FailureTime.Median:G4}, lies far beyond the last inspection at {data.LastTime:G4}, so it rests on the shape of the curve.";
        }
    }
}
