using System.Runtime.CompilerServices;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Statistics.PhaseType;

/// <summary>CF1 phase-type models of one order, fitted by EM under censoring and truncation.</summary>
internal sealed class PhaseTypeFamily(int phases) : LifeFamily
{
    private const int MinFailures = 5;

    /// <summary>The bound on rate × oldest age, which bounds the cost of an iteration.</summary>
    private const double MaxJumps = 2048;

    private readonly ConditionalWeakTable<Ages, ClockLadder> _ladders = [];

    public override string Name => PhaseTypeLife.Family;

    public override string Label => $"{Name}-{phases}";

    public override int ParameterCount => 2 * phases - 1;

    private protected override int MaxTerms => 2048;

    internal override LifeFit Fit(LikelihoodTerms terms, CancellationToken cancellation)
    {
        if (terms.FailureCount < MinFailures)
        {
            return LifeFit.Failed(this, $"a phase-type model needs at least {MinFailures} failures");
        }

        // A tournament: every start runs briefly, and only the better ones go on.
        var ladder = Ladder(terms);
        var runs = Starts(terms).Select(start => Begin(terms, ladder, start)).ToList();
        foreach (var (cycles, kept) in new[] { (3, 4), (15, 2), (60, 1) })
        {
            runs =
            [
                .. runs.Select(run => run.Run(cycles, cycles, 0, cancellation))
                    .OrderByDescending(run => run.LogLikelihood)
                    .Take(kept),
            ];
        }

        var fit = Describe(runs[0].Run(maxCycles: 1000, patience: 40, tolerance: 5e-4, cancellation), terms);

        var distinct = terms.Failures.Count;
        return
            fit.IsUsable
            && distinct > 0
            && distinct < Math.Min(phases, 15)
            && terms.Failures.Weights.Sum() >= 2 * distinct
            ? fit with
            {
                Status = FitStatus.Boundary,
                IsUsable = false,
                Reason = $"the failures are tied at {distinct} distinct ages, and the phases collapse onto them",
            }
            : fit;
    }

    internal override LifeFit Refit(LikelihoodTerms terms, LifeFit start, CancellationToken cancellation)
    {
        if (!(terms.FailureCount > 0))
        {
            return LifeFit.Failed(this, "the resample has no failures");
        }

        var from = (PhaseTypeLife)start.Distribution!;
        return Describe(
            Begin(terms, Ladder(terms), new Chain([.. from.Initial], [.. from.Rates]))
                .Run(maxCycles: 60, patience: 5, tolerance: 2e-2, cancellation),
            terms
        );
    }

    private ClockLadder Ladder(LikelihoodTerms terms) =>
        _ladders.GetValue(terms.Failures.Ages, _ => new ClockLadder(terms, phases));

    private AcceleratedEm Begin(LikelihoodTerms terms, ClockLadder ladder, Chain start) =>
        new(
            new ExpectationStep(terms, ladder, phases),
            1e-9 / ladder.OldestAge,
            0.999 * MaxJumps / ladder.OldestAge,
            start
        );

    /// <summary>A grid of rate spreads and of mean times through the whole chain, with starts shared out as a Weibull fit suggests.</summary>
    private IEnumerable<Chain> Starts(LikelihoodTerms terms)
    {
        double oldest = terms.OldestAge,
            meanLife = terms.Exposure / terms.FailureCount;
        var guide = LocationScaleFamily.Weibull.Fit(terms, CancellationToken.None).Distribution
            ?? new Exponential(1 / meanLife);
        foreach (var spread in (double[])[1, 4, 16, 128])
        {
            foreach (var span in (double[])[0.5 * oldest, oldest, 2 * oldest])
            {
                double[] rates =
                [
                    .. Enumerable.Range(0, phases).Select(i => Math.Pow(spread, i / Math.Max(1.0, phases - 1))),
                ];
                var factor = rates.Sum(rate => 1 / rate) / span;
                rates = [.. rates.Select(rate => Math.Min(rate * factor, MaxJumps / 2 / oldest))];

                // The first phase holds whatever outlives the rest of the chain.
                double[] remaining = [.. rates.Select((_, i) => rates.Skip(i).Sum(rate => 1 / rate)), 0];
                double[] initial =
                [
                    .. rates.Select(
                        (_, i) =>
                            guide.Survival(remaining[i + 1])
                            - (i == 0 ? 0 : guide.Survival(remaining[i]))
                            + 1e-3 / phases * guide.Cdf(oldest)
                    ),
                ];
                if (guide.Survival(span) > 0.3)
                {
                    rates[0] = Math.Min(rates[0], guide.Hazard(oldest));
                }

                var total = initial.Sum();
                yield return AcceleratedEm.InCanonicalOrder(
                    new Chain([.. initial.Select(share => share / total)], rates)
                );
            }
        }
    }

    private LifeFit Describe(AcceleratedEm run, LikelihoodTerms terms)
    {
        if (!double.IsFinite(run.LogLikelihood))
        {
            return LifeFit.Failed(this, "no starting value gave a finite likelihood");
        }

        var chain = AcceleratedEm.InCanonicalOrder(run.Chain);
        var fit = new LifeFit(this, new PhaseTypeLife(chain.Initial, chain.Rates), run.LogLikelihood, FitStatus.Ok);
        return chain.Rates[^1] * terms.OldestAge < 0.99 * MaxJumps
            ? fit
            : fit with
            {
                Status = FitStatus.Boundary,
                Reason = $"the fastest phase is held at its limit, {MaxJumps} ÷ the oldest age",
            };
    }
}
