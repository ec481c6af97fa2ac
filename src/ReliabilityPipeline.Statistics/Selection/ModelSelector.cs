using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>
/// Fits the candidates, ranks them by EIC and tests them. The result depends only on the set of rows and the options.
/// </summary>
/// <remarks>
/// <para>
/// The same rows and options give the same result, in any order and on any number of threads: the sample is put in its
/// canonical form, and every random stream is forked from the options' seed. A family that cannot be fitted is reported
/// with its reason, and does not stop the others.
/// </para>
/// <para>
/// The selected model need not have the best EIC, since a flexible model is named only if it clearly beats the simpler
/// one. Without resamples the ranking is by AIC. With too few failures, or no eligible candidate, the answer is the
/// <see cref="ColdStart"/>; if there is no exposure or prior for that either, there is no ensemble.
/// </para>
/// <para>
/// Reference for the ranking: Nakayama, Wu, Okamura and Dohi, "A Comprehensive Comparison of Lifetime Distributions
/// Based on Goodness-of-Fit Analysis".
/// </para>
/// </remarks>
public sealed class ModelSelector
{
    /// <summary>Resampling sees at most this many distinct ages of each kind, to bound the work of a refit.</summary>
    internal const int ResamplingAges = 256;

    /// <summary>
    /// That bound in an economical selection: still more ages than the largest default model has parameters.
    /// </summary>
    private const int EconomicalAges = 128;

    /// <summary>
    /// An economical selection groups survivors onto this many ages times the root of the failures: the error of a grid
    /// falls with its size, and need only be small beside that of the estimate.
    /// </summary>
    private const double SurvivorAgesPerRootFailure = 6;

    /// <summary>The fewest survivors' ages, which still follow a steep hazard.</summary>
    private const int FewestSurvivorAges = 32;

    /// <summary>
    /// The most resamples for the p-value of a model that an economical selection has not selected: enough to reject
    /// it at 0.05.
    /// </summary>
    private const int RunnerUpResamples = 40;

    private readonly LifeData _data;
    private readonly SelectionOptions _options;
    private readonly IProgress<FitProgress>? _progress;
    private readonly CancellationToken _cancellation;
    private readonly SeededRandom _random;

    /// <summary>Grouped on first use, since a ranking without resamples has no need of it.</summary>
    private readonly Lazy<GroupedSample> _sample;

    private ModelSelector(
        LifeData data,
        SelectionOptions options,
        IProgress<FitProgress>? progress,
        CancellationToken cancellation
    )
    {
        _data = data.Canonical();
        _options = options;
        _progress = progress;
        _cancellation = cancellation;
        _random = new SeededRandom(options.Seed);
        _sample = new Lazy<GroupedSample>(GroupForResampling);
    }

    /// <summary>Selects a life model for a forecast. With too few failures it is the cold-start model.</summary>
    /// <param name="data">The lifetimes, in any order.</param>
    /// <param name="options">The candidates, and how to rank them.</param>
    /// <param name="progress">Told how far each step has come, possibly from several threads at once.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>The report, and the draws that carry parameter and model uncertainty into a forecast.</returns>
    /// <exception cref="InvalidInputException">An option is out of range.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static ModelSelection Select(
        LifeData data,
        SelectionOptions options,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options.Validate();

        var selector = new ModelSelector(data, options, progress, cancellation);
        var ranking = selector.RankCandidates();
        var report = selector.ReportOn(ranking);
        var ensemble = selector.EnsembleOf(ranking, data.OldestAge);
        return new ModelSelection(report, ensemble);
    }

    /// <summary>Gives the report of <see cref="Select"/> without the cost of the draws.</summary>
    /// <param name="data">The lifetimes, in any order.</param>
    /// <param name="options">The candidates, and how to rank them.</param>
    /// <param name="progress">Told how far each step has come, possibly from several threads at once.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">An option is out of range.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static ModelReport Rank(
        LifeData data,
        SelectionOptions options,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options.Validate();

        var selector = new ModelSelector(data, options, progress, cancellation);
        var ranking = selector.RankCandidates();
        return selector.ReportOn(ranking);
    }

    private GroupedSample GroupForResampling()
    {
        // With late entries the hazard met is a difference of two sums, which a coarse grid would blur.
        if (!_options.Economical || _data.IsTruncated)
        {
            return _data.Grouped(ResamplingAges);
        }

        var wanted = SurvivorAgesPerRootFailure * Math.Sqrt(_data.Failures);
        var survivorAges = (int)Math.Clamp(wanted, FewestSurvivorAges, EconomicalAges);
        return new GroupedSample(_data, EconomicalAges, survivorAges);
    }

    private Ranking RankCandidates()
    {
        var fitter = new CandidateFitter(_data, _sample, _options, _random, _progress, _cancellation);
        var (candidates, goodness) = Workers.Both(fitter.FitAll, Goodness, _data.IsLarge, _cancellation);

        var hasEnoughFailures = _data.Failures >= ColdStart.MinFailuresForSelection;
        candidates = hasEnoughFailures ? ChosenFirst(candidates) : BestFirst(candidates);
        candidates = fitter.WithPosteriors(candidates);
        var leader = hasEnoughFailures ? candidates.FirstOrDefault(candidate => candidate.IsEligible) : null;
        var coldStart = leader is null ? ColdStart.Of(_data, _options.Prior) : null;

        candidates = goodness is null ? candidates : TestAll(candidates, leader, goodness);
        return new Ranking(candidates, leader, coldStart, goodness);
    }

    /// <summary>Null where there is no failure to test a model on.</summary>
    private GoodnessOfFit? Goodness()
    {
        var effort = _options.Economical ? SimulationEffort.Light : SimulationEffort.Full;
        return _data.Failures > 0 ? new GoodnessOfFit(_data, effort, _random.Fork("goodness")) : null;
    }

    /// <summary>
    /// Scores and weighs the candidates, and puts the one that is named as the answer before the rest.
    /// </summary>
    private Candidate[] ChosenFirst(Candidate[] candidates)
    {
        var bootstrap = _options.Bootstrap > 0 ? BootstrapOf(candidates) : null;
        var scored = bootstrap is null ? candidates : Resample(candidates, bootstrap);
        var ranked = BestFirst(ModelAveraging.Weigh(scored));
        if (Parsimony.Choose(ranked) is not { } chosen)
        {
            return ranked;
        }

        Candidate[] others = [.. ranked.Where(candidate => !ReferenceEquals(candidate, chosen))];
        if (bootstrap is null || !_options.Economical)
        {
            return [chosen, .. others];
        }

        // Its EIC stays on the resamples that it shares with the others.
        var optimism = chosen.Optimism! with { Replicates = bootstrap.MoreReplicatesOf(chosen.Ranked) };
        return [chosen with { Optimism = optimism }, .. others];
    }

    private OptimismBootstrap BootstrapOf(Candidate[] candidates)
    {
        var usableFits = candidates.Select(candidate => candidate.Ranked).Where(fit => fit.IsUsable).ToList();
        var random = _random.Fork("resamples");
        return new OptimismBootstrap(usableFits, _sample.Value, _options.Bootstrap, random, _progress, _cancellation)
        {
            SearchesAfresh = !_options.Economical,
        };
    }

    /// <summary>Gives each usable candidate its optimism, which turns its score from AIC into EIC.</summary>
    private Candidate[] Resample(Candidate[] candidates, OptimismBootstrap bootstrap)
    {
        var estimates = new Queue<Optimism>(_options.Economical ? bootstrap.RunEconomically() : bootstrap.Run());

        Candidate[] resampled = [.. candidates];
        for (var i = 0; i < candidates.Length; i++)
        {
            if (candidates[i].Ranked.IsUsable)
            {
                resampled[i] = candidates[i] with { Optimism = estimates.Dequeue() };
            }
        }

        return resampled;
    }

    /// <summary>The eligible candidates by score, then the others by score, then those with no fit at all.</summary>
    private static Candidate[] BestFirst(Candidate[] candidates) =>
        candidates
            .OrderByDescending(candidate => candidate.IsEligible)
            .ThenBy(candidate => candidate.Ranked.Distribution is null ? double.MaxValue : candidate.Score)
            .ToArray();

    /// <summary>Gives each candidate that has a fit its goodness-of-fit tests.</summary>
    private Candidate[] TestAll(Candidate[] candidates, Candidate? leader, GoodnessOfFit goodness)
    {
        Candidate[] tested = [.. candidates];
        for (var i = 0; i < candidates.Length; i++)
        {
            _progress?.Report(new FitProgress("testing", i + 1, candidates.Length));

            var candidate = candidates[i];
            if (candidate.Ranked.Distribution is not { } model)
            {
                continue;
            }

            var resamples = ResamplesForPValue(candidate, leader);
            var (kolmogorovSmirnov, andersonDarling) = goodness.Test(candidate.Ranked, model, resamples, _cancellation);
            tested[i] = candidate with { KolmogorovSmirnov = kolmogorovSmirnov, AndersonDarling = andersonDarling };
        }

        return tested;
    }

    private int ResamplesForPValue(Candidate candidate, Candidate? leader)
    {
        if (!_options.Diagnostics || leader is null || !candidate.IsEligible)
        {
            return 0;
        }

        if (ReferenceEquals(candidate, leader))
        {
            return _options.Bootstrap;
        }

        // A p-value takes many refits, which a flexible model is worth only if it is the selected one.
        if (candidate.Family.IsFlexible)
        {
            return 0;
        }

        return _options.Economical ? Math.Min(RunnerUpResamples, _options.Bootstrap) : _options.Bootstrap;
    }

    private ModelReport ReportOn(Ranking ranking) =>
        new ModelReportBuilder(ranking, _data, _options).Build(_cancellation);

    /// <summary>The models for a forecast to mix over, or null if nothing was selected.</summary>
    private ModelEnsemble? EnsembleOf(Ranking ranking, double oldestAge)
    {
        if (ranking.ColdStart is { } coldStart)
        {
            var coldDraws = MayWearOut() ? FewFailures.Draws(_data, _options.Prior) : coldStart.Quadrature();
            return new ModelEnsemble(new Exponential(coldStart.Rate), coldDraws, oldestAge);
        }

        if (ranking.Leader?.Estimate is not { } plugIn)
        {
            return null;
        }

        // A family that was asked for by name, or that a maximum life admits, is knowledge and is kept.
        var isFamilyKnown = _options.Candidates.Count == 1 || plugIn is Kumaraswamy;
        var draws =
            _data.Failures < FewFailures.Limit && !isFamilyKnown && MayWearOut()
                ? FewFailures.Draws(_data, _options.Prior)
                : ModelAveraging.Draws(
                    ranking.Candidates,
                    _sample.Value,
                    _options.Economical,
                    _random.Fork("draws"),
                    _cancellation
                );
        return new ModelEnsemble(plugIn, draws, oldestAge);
    }

    /// <summary>Leaving the Weibull out of the candidates says that it is not to be assumed.</summary>
    private bool MayWearOut() => _data.Exposure > 0 && _options.Candidates.Any(family => family.Name == Weibull.Family);
}
