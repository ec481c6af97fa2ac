using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>
/// Fits the candidates, ranks them by EIC and tests them. The result depends only on the set of rows and the options.
/// </summary>
public sealed class ModelSelector
{
    /// <summary>Resampling sees at most this many distinct ages of each kind, to bound the work of a refit.</summary>
    internal const int ResamplingAges = 256;

    /// <summary>On fewer failures, resampling cannot show how far a flexible model overfits.</summary>
    private const int MinFailuresForFlexible = 10;

    /// <summary>From this share of censored units on, maximum likelihood is biased for the two-mode models.</summary>
    private const double BrmCensoring = 0.7;

    /// <summary>Lets a share of exactly <see cref="BrmCensoring"/> count, however its division rounds.</summary>
    private const double ShareRoundOff = 1e-12;

    private readonly LifeData _data;
    private readonly SelectionOptions _options;
    private readonly IProgress<FitProgress>? _progress;
    private readonly CancellationToken _cancellation;
    private readonly SeededRandom _random;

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
    }

    /// <summary>Grouped on first use, since a ranking without resamples has no need of it.</summary>
    private GroupedSample Sample => _data.Grouped(ResamplingAges);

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

    private Ranking RankCandidates()
    {
        var candidates = FitAll();
        if (_data.Failures < MinFailuresForFlexible)
        {
            candidates = SetFlexibleAside(candidates);
        }

        var hasEnoughFailures = _data.Failures >= ColdStart.MinFailuresForSelection;
        if (hasEnoughFailures)
        {
            candidates = Resample(candidates);
            candidates = ModelAveraging.Weigh(candidates);
        }

        candidates = BestFirst(candidates);
        var leader = hasEnoughFailures ? candidates.FirstOrDefault(candidate => candidate.IsEligible) : null;
        var coldStart = leader is null ? ColdStart.Of(_data, _options.Prior) : null;

        GoodnessOfFit? goodness = null;
        if (_data.Failures > 0)
        {
            goodness = new GoodnessOfFit(_data, _random.Fork("goodness"));
            candidates = TestAll(candidates, leader, goodness);
        }

        return new Ranking(candidates, leader, coldStart, goodness);
    }

    private Candidate[] FitAll()
    {
        var families = _options.Candidates;
        var useBrm = ShouldUseBrm();
        var fitted = 0;

        // The costly families come last in the list; starting with them keeps every core busy to the end.
        var lastFirst = families.Reverse().ToArray();
        var candidates = Workers.Map(lastFirst.Length, i => Fit(lastFirst[i]), _cancellation);
        Array.Reverse(candidates);
        return candidates;

        Candidate Fit(LifeFamily family)
        {
            var random = _random.Fork(family.Label);
            var candidate = Candidate.Fit(family, _data, useBrm, random, _cancellation);

            var done = Interlocked.Increment(ref fitted);
            _progress?.Report(new FitProgress("fitting", done, families.Count));
            return candidate;
        }
    }

    /// <summary>Whether the two-mode models are estimated by Bayesian restoration maximisation.</summary>
    private bool ShouldUseBrm()
    {
        var isResampled = _options.Bootstrap > 0;
        var isHeavilyCensored = _data.CensoredShare >= BrmCensoring - ShareRoundOff;
        return _options.Estimator switch
        {
            Estimator.Brm => true,
            Estimator.Auto => isResampled && isHeavilyCensored,
            _ => false,
        };
    }

    /// <summary>Takes the flexible models out of the ranking, unless that would leave nothing to select.</summary>
    private static Candidate[] SetFlexibleAside(Candidate[] candidates)
    {
        var hasSimpleModel = candidates.Any(candidate => candidate.IsEligible && !candidate.Family.IsFlexible);
        if (!hasSimpleModel)
        {
            return candidates;
        }

        var reason = $"it is not ranked on fewer than {MinFailuresForFlexible} failures";
        return
        [
            .. candidates.Select(candidate => candidate.Family.IsFlexible ? candidate.SetAside(reason) : candidate),
        ];
    }

    /// <summary>Gives each usable candidate its optimism, which turns its score from AIC into EIC.</summary>
    private Candidate[] Resample(Candidate[] candidates)
    {
        if (_options.Bootstrap == 0)
        {
            return candidates;
        }

        var usableFits = candidates.Select(candidate => candidate.Ranked).Where(fit => fit.IsUsable).ToList();
        var bootstrap = new OptimismBootstrap(
            usableFits,
            Sample,
            _options.Bootstrap,
            _random.Fork("resamples"),
            _progress,
            _cancellation
        );
        var estimates = new Queue<Optimism>(bootstrap.Run());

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

            var resamples = NeedsPValue(candidate, leader) ? _options.Bootstrap : 0;
            var (kolmogorovSmirnov, andersonDarling) = goodness.Test(candidate.Ranked, model, resamples, _cancellation);
            tested[i] = candidate with { KolmogorovSmirnov = kolmogorovSmirnov, AndersonDarling = andersonDarling };
        }

        return tested;
    }

    private bool NeedsPValue(Candidate candidate, Candidate? leader)
    {
        if (!_options.Diagnostics || leader is null || !candidate.IsEligible)
        {
            return false;
        }

        // A p-value takes many refits, which a flexible model is worth only if it is the selected one.
        return !candidate.Family.IsFlexible || ReferenceEquals(candidate, leader);
    }

    private ModelReport ReportOn(Ranking ranking) =>
        new ModelReportBuilder(ranking, _data, _options).Build(_cancellation);

    /// <summary>The models for a forecast to mix over, or null if nothing was selected.</summary>
    private ModelEnsemble? EnsembleOf(Ranking ranking, double oldestAge)
    {
        if (ranking.ColdStart is { } coldStart)
        {
            var coldDraws = MayWearOut() ? FewFailures.Draws(_data, _options.Prior) : coldStart.Quadrature();
            return new ModelEnsemble(new Exponential(coldStart.Rate), coldDraws, oldestAge)
            {
                IfWearOut = ColdStart.AsWearOut(_data, _options.Prior),
            };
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
                : ModelAveraging.Draws(ranking.Candidates, Sample, _random.Fork("draws"), _cancellation);
        return new ModelEnsemble(plugIn, draws, oldestAge);
    }

    /// <summary>Leaving the Weibull out of the candidates says that it is not to be assumed.</summary>
    private bool MayWearOut() => _data.Exposure > 0 && _options.Candidates.Any(family => family.Name == Weibull.Family);
}
