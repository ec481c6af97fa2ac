using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>Turns ranked candidates into the weighted draws that a forecast mixes over.</summary>
internal static class ModelAveraging
{
    private const int TotalDraws = 240,
        MaxPhaseTypeDraws = 60;
    private const double MinWeight = 0.01;

    /// <summary>Weights ∝ exp(−Δscore/2). The phase-type orders share the weight of their best, and negligible models get none.</summary>
    public static Candidate[] Weigh(IReadOnlyList<Candidate> candidates)
    {
        var eligible = candidates.Where(candidate => candidate.IsEligible).ToList();
        if (eligible.Count == 0)
        {
            return [.. candidates];
        }

        var best = eligible.Min(candidate => candidate.Score);
        double Support(Candidate candidate) => Math.Exp((best - candidate.Score) / 2);
        double[] weights =
        [
            .. candidates.Select(candidate =>
            {
                var family = eligible
                    .Where(other => other.Family.Name == candidate.Family.Name)
                    .Select(Support)
                    .ToList();
                return candidate.IsEligible && Support(candidate) > 0
                    ? family.Max() * Support(candidate) / family.Sum()
                    : 0;
            }),
        ];
        var threshold = MinWeight * weights.Sum();
        var total = weights.Where(weight => weight >= threshold).Sum();
        return
        [
            .. candidates.Select(
                (candidate, i) => candidate with { Weight = weights[i] >= threshold ? weights[i] / total : 0 }
            ),
        ];
    }

    public static IReadOnlyList<WeightedModel> Draws(
        IReadOnlyList<Candidate> candidates,
        GroupedSample sample,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        var weighted = candidates.Where(candidate => candidate.Weight > 0).ToList();
        var total = weighted.Sum(candidate => candidate.Weight * PriorOdds(candidate.Family));
        return
        [
            .. Workers
                .Map(
                    weighted.Count,
                    i =>
                    {
                        var share = weighted[i].Weight * PriorOdds(weighted[i].Family) / total;
                        var models = DrawsOf(
                            weighted[i],
                            sample,
                            Math.Max(6, (int)(TotalDraws * share)),
                            random.Fork(weighted[i].Family.Label),
                            cancellation
                        );
                        return models.Select(model => new WeightedModel(model, share / models.Count));
                    },
                    cancellation
                )
                .SelectMany(draws => draws),
        ];
    }

    /// <summary>
    /// Most families have a hazard that must level off or fall beyond the data, so an even vote under-stocks parts that wear out.
    /// These odds restore the balance where the data cannot decide; a few points of EIC overrule them.
    /// </summary>
    private static double PriorOdds(LifeFamily family) =>
        family.Name switch
        {
            "weibull" or "weibull-competing-risks" => 2,
            "phase-type" or "weibull-defective" => 0.2,
            _ => 1,
        };

    /// <summary>Draws at even quantiles of the hazard just past the data, which is what drives demand; far fewer are needed than at random.</summary>
    private static List<LifeDistribution> DrawsOf(
        Candidate candidate,
        GroupedSample sample,
        int count,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        var (fit, oldest) = (candidate.Ranked, sample.Terms.OldestAge);
        var from = Math.Min(oldest, fit.Distribution!.Quantile(0.5));
        double Severity(LifeDistribution model) => model.LogSurvival(from / 2) - model.LogSurvival(1.5 * from);

        if (
            fit.Family is ParametricFamily family
            && (candidate.Posterior ?? Posterior(family, fit, sample.Terms, random, cancellation)) is { } posterior
        )
        {
            return
            [
                .. posterior
                    .OrderedBy(point => Severity(family.Create(point, fit.ReferenceAge)))
                    .Resample(count)
                    .Select(point => family.Create(point, fit.ReferenceAge)),
            ];
        }

        var replicates = (
            candidate.Optimism ?? Optimism.Estimate([fit], sample, MaxPhaseTypeDraws, random, null, cancellation)[0]
        )
            .Replicates.OrderBy(Severity)
            .ToList();
        count = Math.Min(Math.Min(count, MaxPhaseTypeDraws), replicates.Count);
        return count == 0
            ? [fit.Distribution]
            : [.. Enumerable.Range(0, count).Select(i => replicates[(int)((i + 0.5) * replicates.Count / count)])];
    }

    /// <summary>The simple families get a prior that is flat in their coordinates; for the Weibull, in log shape and log rate.</summary>
    private static ImportanceSample? Posterior(
        ParametricFamily family,
        LifeFit fit,
        LikelihoodTerms terms,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        if (family is TwoModeFamily twoMode)
        {
            return new RestorationMaximisation(twoMode, terms, fit.ReferenceAge).Run(random, cancellation);
        }

        var objective = family.CreateObjective(terms, fit.ReferenceAge);
        var laplace = Kernel.At(BoundedNewton.Maximise(objective, fit.Point, family.Coordinates));
        return laplace is null
            ? null
            : ImportanceSample.Draw(
                point => family.Contains(point) ? objective.Value(point) : double.NegativeInfinity,
                [],
                [laplace],
                count: 1500,
                targetSize: 600,
                random,
                cancellation
            );
    }
}
