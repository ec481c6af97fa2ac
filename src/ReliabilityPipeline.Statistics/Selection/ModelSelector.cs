using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>Fits the candidates, ranks them by EIC and tests them. The result depends only on the set of rows and the options.</summary>
public sealed class ModelSelector
{
    /// <summary>Resampling sees at most this many distinct ages of each kind, which bounds the work of a refit.</summary>
    internal const int ResamplingAges = 256;

    /// <summary>On fewer failures, resampling cannot show how far a flexible model overfits.</summary>
    private const int MinFailuresForFlexible = 10;

    private const double BrmCensoring = 0.7;
    private readonly LifeData _data;
    private readonly SelectionOptions _options;
    private readonly IProgress<FitProgress>? _progress;
    private readonly CancellationToken _cancellation;
    private readonly SeededRandom _random;
    private readonly GroupedSample _sample;

    private ModelSelector(
        LifeData data,
        SelectionOptions options,
        IProgress<FitProgress>? progress,
        CancellationToken cancellation
    )
    {
        (_data, _options, _progress, _cancellation) = (data.Canonical(), options, progress, cancellation);
        _random = new SeededRandom(options.Seed);
        _sample = _data.Grouped(ResamplingAges);
    }

    /// <summary>The report, and the draws that carry parameter and model uncertainty into a forecast.</summary>
    public static ModelSelection Select(
        LifeData data,
        SelectionOptions options,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options.Validate();
        var selector = new ModelSelector(data, options, progress, cancellation);
        var (report, ranked, coldStart) = selector.Run();
        var (plugIn, draws) =
            coldStart is not null ? (new Exponential(coldStart.Rate), coldStart.Quadrature())
            : report.Selected is null ? (null, [])
            : (
                ranked[0].Estimate,
                ModelAveraging.Draws(ranked, selector._sample, selector._random.Fork("draws"), cancellation)
            );
        return new ModelSelection(
            report,
            plugIn is null
                ? null
                : new ModelEnsemble(plugIn, draws, data.OldestAge)
                {
                    IfWearOut = coldStart is null ? null : ColdStart.AsWearOut(selector._data, options.Prior),
                }
        );
    }

    /// <summary>The report alone.</summary>
    public static ModelReport Rank(
        LifeData data,
        SelectionOptions options,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options.Validate();
        return new ModelSelector(data, options, progress, cancellation).Run().Report;
    }

    private (ModelReport Report, Candidate[] Ranked, ColdStart? ColdStart) Run()
    {
        var hasEnoughFailures = _data.Failures >= ColdStart.MinFailuresForSelection;
        var candidates = FitAll();
        if (
            _data.Failures < MinFailuresForFlexible
            && candidates.Any(candidate => candidate.IsEligible && !candidate.Family.IsFlexible)
        )
        {
            candidates =
            [
                .. candidates.Select(candidate =>
                    candidate.Family.IsFlexible
                        ? candidate.SetAside($"it is not ranked on fewer than {MinFailuresForFlexible} failures")
                        : candidate
                ),
            ];
        }

        if (hasEnoughFailures)
        {
            candidates = ModelAveraging.Weigh(Resampled(candidates));
        }

        Candidate[] ranked =
        [
            .. candidates
                .OrderByDescending(c => c.IsEligible)
                .ThenBy(c => c.Ranked.Distribution is null ? double.MaxValue : c.Score),
        ];
        var leader = hasEnoughFailures ? ranked.FirstOrDefault(candidate => candidate.IsEligible) : null;
        var coldStart = leader is null ? ColdStart.Of(_data, _options.Prior) : null;
        var goodness = _data.Failures > 0 ? new GoodnessOfFit(_data, _random.Fork("goodness")) : null;
        if (goodness is not null)
        {
            ranked = [.. ranked.Select((candidate, i) => Tested(candidate, goodness, leader, i, ranked.Length))];
        }

        var pValues = ranked.Select(candidate => candidate.Tests?.KolmogorovSmirnov.PValue).OfType<double>().ToList();
        var curve = SurvivalCurve.Estimate(_data);
        var usable = ranked
            .Where(candidate => candidate.Ranked.IsUsable)
            .Select(candidate => candidate.Estimate!)
            .ToList();
        var report = new ModelReport
        {
            Units = _data.Units,
            Failures = _data.Failures,
            OldestAge = _data.OldestAge,
            FirstEntry = _data.Rows.Select(row => row.Entry).DefaultIfEmpty().Min(),
            Selected = leader?.Family.Name ?? (coldStart is null ? null : ColdStart.Family),
            Criterion = _options.Bootstrap > 0 ? "eic" : "aic",
            Bootstrap = _options.Bootstrap,
            TiedWith = leader?.Optimism is null
                ? []
                : [.. ranked.Skip(1).Where(other => IsTied(leader, other)).Select(other => other.Family.Label)],
            AllRejected = pValues.Count > 0 && pValues.All(p => p < SelectionRemarks.RejectionLevel),
            Models =
            [
                .. coldStart is null ? Array.Empty<CandidateReport>() : [Report(coldStart)],
                .. ranked.Select(candidate => candidate.Report(_data)),
            ],
            Life =
                leader is null || !_options.Diagnostics ? null : LifeSummary.Of(leader, _data, _options, _cancellation),
            Empirical = [.. curve.Steps.Thin(300).Select(Bounded)],
            WeibullPlot = usable.OfType<Weibull>().FirstOrDefault() is { } weibull
                ? new WeibullPlot(curve).Diagnose(_data.Terms, weibull)
                : null,
            EBayes =
                usable.OfType<Kumaraswamy>().FirstOrDefault() is { } bounded && !_data.HasIntervals
                    ?
                    [
                        .. _options
                            .Ages.DefaultIfEmpty(bounded.Quantile(0.5))
                            .Select(age => EBayes.Estimate(_data, bounded, age, _options.EBayes)),
                    ]
                    : null,
            Migration = goodness is null
                ? null
                : new Migration(
                    goodness.Empirical,
                    usable.Where(model => Migration.PaperFamilies.Contains(model.Spec.Family)),
                    _data.Units
                ).Solve(_options.Breakpoints),
        };
        return (SelectionRemarks.AddTo(report, leader?.Estimate, _data, _options), ranked, coldStart);
    }

    private Candidate[] FitAll()
    {
        var useBrm =
            _options.Estimator == Estimator.Brm
            || (
                _options is { Estimator: Estimator.Auto, Bootstrap: > 0 } && _data.CensoredShare >= BrmCensoring - 1e-12
            );
        var families = _options.Candidates;
        var done = 0;

        // The costly families come last in the list; starting with them keeps every core busy to the end.
        return
        [
            .. Enumerable.Reverse(
                Workers.Map(
                    families.Count,
                    i =>
                    {
                        var family = families[^(i + 1)];
                        var candidate = Candidate.Fit(
                            family,
                            _data,
                            _sample.Terms,
                            useBrm,
                            _random.Fork(family.Label),
                            _cancellation
                        );
                        _progress?.Report(new FitProgress("fitting", Interlocked.Increment(ref done), families.Count));
                        return candidate;
                    },
                    _cancellation
                )
            ),
        ];
    }

    private Candidate[] Resampled(Candidate[] candidates)
    {
        if (_options.Bootstrap == 0)
        {
            return candidates;
        }

        var usable = candidates.Select(candidate => candidate.Ranked).Where(fit => fit.IsUsable).ToList();
        var estimates = new Queue<Optimism>(
            Optimism.Estimate(usable, _sample, _options.Bootstrap, _random.Fork("resamples"), _progress, _cancellation)
        );
        return
        [
            .. candidates.Select(candidate =>
                candidate.Ranked.IsUsable ? candidate with { Optimism = estimates.Dequeue() } : candidate
            ),
        ];
    }

    private Candidate Tested(Candidate candidate, GoodnessOfFit goodness, Candidate? leader, int index, int count)
    {
        _progress?.Report(new FitProgress("testing", index + 1, count));
        if (candidate.Ranked.Distribution is not { } model)
        {
            return candidate;
        }

        var wantsPValue =
            _options.Diagnostics
            && leader is not null
            && candidate.IsEligible
            && (!candidate.Family.IsFlexible || ReferenceEquals(candidate, leader));
        return candidate with
        {
            Tests = goodness.Test(candidate.Ranked, model, wantsPValue ? _options.Bootstrap : 0, _cancellation),
        };
    }

    private static bool IsTied(Candidate leader, Candidate other) =>
        other.IsEligible && other.Score - leader.Score <= 2 * leader.Optimism!.EicNoiseAgainst(other.Optimism!);

    private CandidateReport Report(ColdStart model) =>
        new()
        {
            Family = ColdStart.Family,
            Label = ColdStart.Family,
            Status = FitStatus.Ok,
            Parameters = model.Spec.Parameters,
            ParameterCount = 1,
            LogLikelihood = _data.Terms.LogLikelihood(new Exponential(model.Rate)),
            Weight = 1,
        };

    private EmpiricalPoint Bounded(SurvivalStep step)
    {
        var factor = Math.Exp(
            LogMath.NormalQuantile((1 + _options.Confidence) / 2)
                * Math.Sqrt(step.LogVariance)
                / -Math.Log(step.Survival)
        );
        var hasBounds = step.Survival > 0 && double.IsFinite(factor) && !_data.HasIntervals;
        return new EmpiricalPoint(
            step.Age,
            step.Survival,
            hasBounds ? Math.Pow(step.Survival, factor) : null,
            hasBounds ? Math.Pow(step.Survival, 1 / factor) : null,
            step.AtRisk
        );
    }
}
