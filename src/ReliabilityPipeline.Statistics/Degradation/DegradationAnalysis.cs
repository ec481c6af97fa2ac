using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>Fits the wear models, selects one by AIC and bootstraps it.</summary>
/// <remarks>
/// <para>
/// Models are ranked by the AIC of the observed data, and not by that of EM's Q-function as in the reference. The
/// bootstrap refits only the selected model, so its intervals leave out the doubt about which shapes are right.
/// </para>
/// <para>
/// Reference: Zhuang, Xu, Fang and Tang, supplement to "Multivariate Reparameterized Inverse Gaussian Processes with
/// Common Effects for Degradation-based Reliability Prediction".
/// </para>
/// </remarks>
/// <param name="Report">The fits, and what the selected model says.</param>
/// <param name="Predictor">Gives the remaining life of parts in service; null without thresholds.</param>
public sealed record DegradationAnalysis(DegradationReport Report, WearPredictor? Predictor)
{
    /// <summary>
    /// The fewest rises of each characteristic that can be fitted. A common effect needs as many that are read
    /// together.
    /// </summary>
    public const int MinRises = 5;

    /// <summary>Every prediction for a part averages over this many replicates, so they are few.</summary>
    private const int PredictionDraws = 12;

    /// <summary>Replicates only give percentiles, so their maxima can be rougher than the estimate's.</summary>
    private const double ReplicateTolerance = 1e-4;

    /// <summary>Runs the whole analysis. The result does not depend on the number of threads.</summary>
    /// <param name="data">The wear paths.</param>
    /// <param name="options">The candidates, the thresholds and the bootstrap.</param>
    /// <param name="progress">Told of each finished resample, from any thread.</param>
    /// <param name="cancellation">Checked between starts and between resamples.</param>
    /// <exception cref="InvalidInputException">
    /// The data are too few, the options are invalid, or no model can be fitted.
    /// </exception>
    /// <exception cref="OperationCanceledException">The analysis was cancelled.</exception>
    public static DegradationAnalysis Run(
        WearData data,
        DegradationOptions options,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        Validate(data, options);

        var ranked = FitAndRank(data, options, cancellation);
        var leader = ranked[0];
        if (leader.Fit is not { } best || leader.Report.Status == FitStatus.Failed)
        {
            throw new InvalidInputException($"no wear model could be fitted: {leader.Report.Reason}");
        }

        var model = best.Model;
        var replicates = Replicates(data, best, options, progress, cancellation);
        var predictor = PredictorFor(model, options.Thresholds);
        double[] meanLives = [];
        if (predictor is not null)
        {
            meanLives = MeanLives(predictor, replicates, cancellation);
            Array.Sort(meanLives, replicates);
            predictor = WithDraws(predictor, replicates);
        }

        var reporter = new DegradationReporter(data, options, model, predictor);
        var report = reporter.Report([.. ranked.Select(candidate => candidate.Report)], replicates, meanLives);
        return new DegradationAnalysis(report, predictor);
    }

    private static void Validate(WearData data, DegradationOptions options)
    {
        InvalidInputException.ThrowUnless(options.Shapes.Count > 0, "give at least one shape to fit");

        var names = data.Characteristics;
        for (var k = 0; k < names.Count; k++)
        {
            InvalidInputException.ThrowUnless(
                data.RisesOf(k) >= MinRises,
                $"characteristic '{names[k]}' rises fewer than {MinRises} times, which is too few to fit"
            );
        }

        if (options.Thresholds is { } thresholds)
        {
            InvalidInputException.ThrowUnless(
                thresholds.Count == names.Count && thresholds.All(value => value > 0),
                $"give one threshold above 0 for each of {string.Join(", ", names)}"
            );
        }

        InvalidInputException.ThrowUnless(
            options.Bootstrap is >= 0 and <= SelectionOptions.MaxBootstrap,
            $"bootstrap must be between 0 and {SelectionOptions.MaxBootstrap}"
        );
    }

    /// <summary>Least AIC first, and the failed fits last.</summary>
    private static List<FittedShapes> FitAndRank(
        WearData data,
        DegradationOptions options,
        CancellationToken cancellation
    )
    {
        var hasJointReadings = data.Increments.Count(increment => increment.Rises.Length > 1) >= MinRises;
        var fitted = Workers.Map(options.Shapes.Count, i => FitOne(options.Shapes[i]), cancellation);
        return [.. fitted.OrderBy(candidate => candidate.Report.Aic ?? double.MaxValue)];

        FittedShapes FitOne(WearShapes shapes)
        {
            if (shapes.HasCommonEffect && !hasJointReadings)
            {
                var reason = "a common effect needs characteristics that are read together";
                return new FittedShapes(null, DegradationReporter.Failed(shapes, reason));
            }

            var fit = WearFitter.Fit(data, shapes, options.FreeScale, cancellation);
            return new FittedShapes(fit, DegradationReporter.Describe(fit, options.FreeScale));
        }
    }

    /// <summary>The parametric bootstrap: refits to samples drawn from the fit, without those that fail.</summary>
    private static WearModel[] Replicates(
        WearData data,
        WearFit fit,
        DegradationOptions options,
        IProgress<FitProgress>? progress,
        CancellationToken cancellation
    )
    {
        var random = new SeededRandom(options.Seed);
        var model = fit.Model;
        var done = 0;
        return [.. Workers.Map(options.Bootstrap, Replicate, cancellation).OfType<WearModel>()];

        WearModel? Replicate(int index)
        {
            var sample = data.Simulate(model, random.Fork(index));
            var refit = new WearFitter(sample, fit.Coordinates, fit.Order).Finish(fit.Point, ReplicateTolerance);

            var finished = Interlocked.Increment(ref done);
            progress?.Report(new FitProgress("resampling", finished, options.Bootstrap));
            return double.IsFinite(refit.LogLikelihood) ? refit.Model : null;
        }
    }

    private static WearPredictor? PredictorFor(WearModel model, IReadOnlyList<double>? thresholds)
    {
        if (thresholds is null || !thresholds.Any(double.IsFinite))
        {
            return null;
        }

        var finiteOrNull = thresholds.Select(value => double.IsFinite(value) ? value : (double?)null);
        return new WearPredictor(model, [model], [.. finiteOrNull]);
    }

    private static double[] MeanLives(
        WearPredictor predictor,
        WearModel[] replicates,
        CancellationToken cancellation
    ) => Workers.Map(replicates.Length, i => predictor.NewLife(replicates[i]).Mean, cancellation);

    /// <summary>The predictor with replicates at even quantiles of the mean life, if there are enough.</summary>
    private static WearPredictor WithDraws(WearPredictor predictor, WearModel[] byMeanLife)
    {
        if (byMeanLife.Length < PredictionDraws)
        {
            return predictor;
        }

        var ranks = Enumerable
            .Range(0, PredictionDraws)
            .Select(i => (int)((i + 0.5) * byMeanLife.Length / PredictionDraws));
        return predictor with { Draws = [.. ranks.Select(rank => byMeanLife[rank])] };
    }

    /// <summary>One candidate. The fit is null if it was not attempted.</summary>
    private sealed record FittedShapes(WearFit? Fit, WearCandidate Report);
}
