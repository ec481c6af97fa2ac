using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.PhaseType;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>
/// Gives the candidates their estimates. One family's failure, even by an unforeseen numerical fault, never fails the
/// others.
/// </summary>
internal sealed class CandidateFitter(
    LifeData data,
    Lazy<GroupedSample> sample,
    SelectionOptions options,
    SeededRandom random,
    IProgress<FitProgress>? progress,
    CancellationToken cancellation
)
{
    /// <summary>On fewer failures, resampling cannot show how far a flexible model overfits.</summary>
    private const int MinFailuresForFlexible = 10;

    /// <summary>From this share of censored units on, maximum likelihood is biased for the two-mode models.</summary>
    private const double BrmCensoring = 0.7;

    /// <summary>Lets a share of exactly <see cref="BrmCensoring"/> count, however its division rounds.</summary>
    private const double ShareRoundOff = 1e-12;

    /// <summary>
    /// A phase-type model of m phases has an optimism of at least about this times √m, far below its 2m − 1 parameters.
    /// </summary>
    private const double OptimismPerRootPhase = 1.3;

    private int _fitted;

    /// <summary>One candidate for each family, in their order.</summary>
    public Candidate[] FitAll()
    {
        if (data.Failures < MinFailuresForFlexible)
        {
            return FitToFewFailures();
        }

        return options.Economical ? FitWithOrdersInTurn() : Map(options.Candidates, Fit);
    }

    /// <summary>
    /// Runs BRM for the candidates that call for it. An economical selection spends it on those with weight, and
    /// gives the full sample only to the first, whose posterior mean is the model reported.
    /// </summary>
    public Candidate[] WithPosteriors(Candidate[] chosenFirst) =>
        Workers.Map(chosenFirst.Length, place => WithPosterior(chosenFirst[place], isChosen: place == 0), cancellation);

    private Candidate WithPosterior(Candidate candidate, bool isChosen)
    {
        var isWanted = !options.Economical || candidate.Weight > 0 || (isChosen && candidate.Optimism is not null);
        if (!isWanted || !candidate.UsesBrm || candidate.Ranked.Distribution is null)
        {
            return candidate;
        }

        var effort = options.Economical && !isChosen ? BrmEffort.Light : BrmEffort.Full;
        var family = (TwoModeFamily)candidate.Family;
        try
        {
            var brm = new RestorationMaximisation(family, sample.Value.Terms, candidate.Ranked.ReferenceAge);
            return candidate with { Posterior = brm.Run(effort, random.Fork(family.Label), cancellation) };
        }
        catch (Exception fault) when (IsNumericalFault(fault))
        {
            // The posterior mode stands, and the forecast draws from the bootstrap.
            return candidate;
        }
    }

    /// <summary>
    /// The costly families come last in the list; starting with them keeps every core busy to the end.
    /// </summary>
    private TResult[] Map<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> work)
    {
        var results = Workers.Map(items.Count, i => work(items[items.Count - 1 - i]), cancellation);
        Array.Reverse(results);
        return results;
    }

    /// <summary>Takes the flexible models out of the ranking, unless that would leave nothing to select.</summary>
    private Candidate[] FitToFewFailures()
    {
        var families = options.Candidates;
        var simple = Map(families, family => family.IsFlexible ? null : Fit(family));
        var hasSimpleModel = simple.Any(candidate => candidate is { IsEligible: true });
        var mayBeSelected = !hasSimpleModel && data.Failures >= ColdStart.MinFailuresForSelection;
        var reason = $"it is not ranked on fewer than {MinFailuresForFlexible} failures";
        if (options.Economical && !mayBeSelected)
        {
            return [.. families.Select((family, i) => simple[i] ?? Skip(family, reason))];
        }

        return Map([.. families.Index()], family => simple[family.Index] ?? FitFlexible(family.Item));

        Candidate FitFlexible(LifeFamily family) => hasSimpleModel ? Fit(family).SetAside(reason) : Fit(family);
    }

    /// <summary>Fits the phase-type orders from few phases to many, for as long as more phases pay.</summary>
    private Candidate[] FitWithOrdersInTurn()
    {
        var families = options.Candidates;
        var candidates = Map(families, family => family is PhaseTypeFamily ? null : Fit(family));

        var orders = families.Index().Where(family => family.Item is PhaseTypeFamily);
        var best = double.NegativeInfinity;
        string? reasonToStop = null;
        foreach (var (place, family) in orders.OrderBy(order => order.Item.ParameterCount))
        {
            var candidate = reasonToStop is null ? Fit(family) : Skip(family, reasonToStop);
            candidates[place] = candidate;
            if (!candidate.IsEligible)
            {
                continue;
            }

            var phases = ((PhaseTypeFamily)family).Phases;
            var promise = candidate.Ranked.LogLikelihood - OptimismPerRootPhase * Math.Sqrt(phases);
            if (promise < best)
            {
                reasonToStop = $"{phases} phases already gain too little over fewer";
            }

            best = Math.Max(best, promise);
        }

        return candidates!;
    }

    private Candidate Skip(LifeFamily family, string reason)
    {
        CountAsDone();
        return Candidate.Failed(family, $"it was not fitted, as {reason}");
    }

    private Candidate Fit(LifeFamily family)
    {
        try
        {
            var maximum = Estimate(family);
            var ranked = family is TwoModeFamily twoMode && ShouldUseBrm() ? Estimate(twoMode.WithPrior()) : maximum;
            CountAsDone();
            return new Candidate(maximum, ranked);
        }
        catch (Exception fault) when (IsNumericalFault(fault))
        {
            CountAsDone();
            return Candidate.Failed(family, $"the fit broke down numerically: {fault.Message}");
        }
    }

    private LifeFit Estimate(LifeFamily family)
    {
        // Which causes count as the commonest depends on the grouping, and the report names those of the full fit.
        var usesCauses = family is CompetingRisksFamily && data.Terms.FailureModes is not null;
        var isBrief = options.Economical && family.IsFlexible && !usesCauses;
        return isBrief ? family.FitBriefly(data, sample.Value, cancellation) : family.Fit(data, cancellation);
    }

    private void CountAsDone()
    {
        var done = Interlocked.Increment(ref _fitted);
        progress?.Report(new FitProgress("fitting", done, options.Candidates.Count));
    }

    /// <summary>Whether the two-mode models are estimated by Bayesian restoration maximisation.</summary>
    private bool ShouldUseBrm()
    {
        var isResampled = options.Bootstrap > 0;
        var isHeavilyCensored = data.CensoredShare >= BrmCensoring - ShareRoundOff;
        return options.Estimator switch
        {
            Estimator.Brm => true,
            Estimator.Auto => isResampled && isHeavilyCensored,
            _ => false,
        };
    }

    private static bool IsNumericalFault(Exception fault) =>
        fault is ArithmeticException or ArgumentException or InvalidOperationException or IndexOutOfRangeException;
}
