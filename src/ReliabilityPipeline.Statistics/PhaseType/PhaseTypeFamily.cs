using System.Runtime.CompilerServices;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Statistics.PhaseType;

/// <summary>CF1 phase-type models of one order, fitted by EM under censoring and truncation.</summary>
/// <remarks>
/// Reference: Nakayama, Wu, Okamura and Dohi, "A Comprehensive Comparison of Lifetime Distributions Based on
/// Goodness-of-Fit Analysis".
/// </remarks>
internal sealed class PhaseTypeFamily(int phases) : LifeFamily
{
    /// <summary>Fewer failures cannot shape so flexible a model.</summary>
    private const int MinFailures = 5;

    /// <summary>The bound on rate × oldest age, which bounds the cost of an iteration.</summary>
    private const double MaxJumps = 2048;

    /// <summary>The least rate × oldest age: a phase so slow is as good as never left.</summary>
    private const double MinJumps = 1e-9;

    /// <summary>
    /// Rates stop at this share of the bound, so that the clock, which runs a little faster, stays within it.
    /// </summary>
    private const double FastestShare = 0.999;

    /// <summary>A rate beyond this share of the bound counts as held there.</summary>
    private const double HeldShare = 0.99;

    /// <summary>Failures at this many distinct ages trace a curve, however many are tied.</summary>
    private const int EnoughDistinctAges = 15;

    /// <summary>From this many failures at each distinct age, on average, they count as tied.</summary>
    private const int TiedFailuresPerAge = 2;

    /// <summary>Every start runs briefly, and only the better ones go on.</summary>
    private static readonly TournamentRound[] Tournament =
    [
        new(Cycles: 3, Kept: 4),
        new(Cycles: 15, Kept: 2),
        new(Cycles: 60, Kept: 1),
    ];

    /// <summary>EM can crawl for a while before it gains again, so the winner's run is patient.</summary>
    private static readonly StoppingRule FullFit = new(MaxCycles: 1000, Patience: 40, Tolerance: 5e-4);

    /// <summary>The tournament of a brief fit, a third as long.</summary>
    private static readonly TournamentRound[] BriefTournament =
    [
        new(Cycles: 2, Kept: 4),
        new(Cycles: 6, Kept: 2),
        new(Cycles: 15, Kept: 1),
    ];

    /// <summary>A brief fit gives up gains that are far below the resampling noise in EIC.</summary>
    private static readonly StoppingRule BriefFit = new(MaxCycles: 200, Patience: 10, Tolerance: 1e-2);

    /// <summary>Resamples are many, and each starts near its maximum.</summary>
    private static readonly StoppingRule QuickRefit = new(MaxCycles: 60, Patience: 5, Tolerance: 2e-2);

    /// <summary>Resamples share their sample's ages, and so its ladder.</summary>
    private readonly ConditionalWeakTable<Ages, ClockLadder> _ladders = [];

    public int Phases => phases;

    public override string Name => PhaseTypeLife.Family;

    public override string Label => $"{Name}-{phases}";

    public override int ParameterCount => 2 * phases - 1;

    /// <summary>Every term costs a Poisson window in every iteration, so larger samples are grouped.</summary>
    private protected override int MaxTerms => 2048;

    internal override LifeFit Fit(LikelihoodTerms terms, CancellationToken cancellation) =>
        Search(terms, Tournament, FullFit, cancellation);

    private protected override LifeFit FitBriefly(LikelihoodTerms terms, CancellationToken cancellation) =>
        Search(terms, BriefTournament, BriefFit, cancellation);

    private LifeFit Search(
        LikelihoodTerms terms,
        TournamentRound[] tournament,
        StoppingRule stopping,
        CancellationToken cancellation
    )
    {
        if (terms.FailureCount < MinFailures)
        {
            return LifeFit.Failed(this, $"a phase-type model needs at least {MinFailures} failures");
        }

        var winner = BestStart(terms, tournament, cancellation);
        var fit = Finish(winner, stopping, terms, cancellation);
        if (!fit.IsUsable || !CollapsesOntoTies(terms.Failures))
        {
            return fit;
        }

        return fit with
        {
            Status = FitStatus.Boundary,
            IsUsable = false,
            Reason =
                $"the failures are tied at {terms.Failures.Count} distinct ages, and the phases collapse onto them",
        };
    }

    internal override LifeFit Refit(LikelihoodTerms terms, LifeFit start, CancellationToken cancellation)
    {
        if (!(terms.FailureCount > 0))
        {
            return LifeFit.Failed(this, "the resample has no failures");
        }

        var fitted = (PhaseTypeLife)start.Distribution!;
        var run = Begin(terms, Ladder(terms), new PhaseChain([.. fitted.Initial], [.. fitted.Rates]));
        return Finish(run, QuickRefit, terms, cancellation);
    }

    internal override LifeFit RefitAfresh(LikelihoodTerms terms, LifeFit start, CancellationToken cancellation)
    {
        var fresh = FitBriefly(terms, cancellation);
        return fresh.Distribution is null ? Refit(terms, start, cancellation) : fresh;
    }

    private AcceleratedEm BestStart(LikelihoodTerms terms, TournamentRound[] tournament, CancellationToken cancellation)
    {
        var ladder = Ladder(terms);

        // Starts keep to half of the bound, which leaves their rates room to rise.
        var starts = StartingChains.For(terms, phases, fastestRate: MaxJumps / 2 / terms.OldestAge);
        var runs = starts.Select(start => Begin(terms, ladder, start)).ToList();
        foreach (var round in tournament)
        {
            foreach (var run in runs)
            {
                run.Run(round.Cycles, patience: round.Cycles, tolerance: 0, cancellation);
            }

            runs = [.. runs.OrderByDescending(run => run.LogLikelihood).Take(round.Kept)];
        }

        return runs[0];
    }

    private bool CollapsesOntoTies(WeightedAges failures)
    {
        var distinctAges = failures.Count;
        var hasFewAges = distinctAges > 0 && distinctAges < Math.Min(phases, EnoughDistinctAges);
        return hasFewAges && failures.Weights.Sum() >= TiedFailuresPerAge * distinctAges;
    }

    private ClockLadder Ladder(LikelihoodTerms terms) =>
        _ladders.GetValue(terms.Failures.Ages, _ => new ClockLadder(terms, phases));

    private AcceleratedEm Begin(LikelihoodTerms terms, ClockLadder ladder, PhaseChain start)
    {
        var slowestRate = MinJumps / ladder.OldestAge;
        var fastestRate = FastestShare * MaxJumps / ladder.OldestAge;
        return new AcceleratedEm(new ExpectationStep(terms, ladder, phases), slowestRate, fastestRate, start);
    }

    private LifeFit Finish(
        AcceleratedEm run,
        StoppingRule stopping,
        LikelihoodTerms terms,
        CancellationToken cancellation
    )
    {
        run.Run(stopping.MaxCycles, stopping.Patience, stopping.Tolerance, cancellation);
        if (!double.IsFinite(run.LogLikelihood))
        {
            return LifeFit.Failed(this, "no starting value gave a finite likelihood");
        }

        var chain = AcceleratedEm.InCanonicalOrder(run.Chain);
        var fit = new LifeFit(this, new PhaseTypeLife(chain.Initial, chain.Rates), run.LogLikelihood, FitStatus.Ok);
        var isWithinBound = chain.Rates[^1] * terms.OldestAge < HeldShare * MaxJumps;
        if (isWithinBound)
        {
            return fit;
        }

        return fit with
        {
            Status = FitStatus.Boundary,
            Reason = $"the fastest phase is held at its limit, {MaxJumps} ÷ the oldest age",
        };
    }

    /// <summary>A round of the tournament: how long each start runs, and how many go on.</summary>
    private readonly record struct TournamentRound(int Cycles, int Kept);

    /// <summary>When a run stops; see <see cref="AcceleratedEm.Run"/>.</summary>
    private readonly record struct StoppingRule(int MaxCycles, int Patience, double Tolerance);
}
