using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>Turns ranked candidates into the weighted draws that a forecast mixes over.</summary>
internal static class ModelAveraging
{
    /// <summary>The draws that the candidates share by weight. A forecast's cost grows with their number.</summary>
    private const int TotalDraws = 240;

    /// <summary>Even a candidate of little weight needs a few draws to show the doubt about its parameters.</summary>
    private const int MinDrawsPerCandidate = 6;

    /// <summary>A model with a smaller share of the weight is not worth the cost of its draws.</summary>
    private const double MinWeight = 0.01;

    /// <summary>
    /// Weights ∝ exp(−Δscore/2). The phase-type orders share the weight of their best, and negligible models get none.
    /// </summary>
    public static Candidate[] Weigh(IReadOnlyList<Candidate> candidates)
    {
        var eligible = candidates.Where(candidate => candidate.IsEligible).ToList();
        if (eligible.Count == 0)
        {
            return [.. candidates];
        }

        var bestScore = eligible.Min(candidate => candidate.Score);
        double[] rawWeights = [.. candidates.Select(candidate => RawWeight(candidate, eligible, bestScore))];
        var threshold = MinWeight * rawWeights.Sum();
        var totalKept = rawWeights.Where(weight => weight >= threshold).Sum();

        var weighed = new Candidate[candidates.Count];
        for (var i = 0; i < weighed.Length; i++)
        {
            var weight = rawWeights[i] >= threshold ? rawWeights[i] / totalKept : 0;
            weighed[i] = candidates[i] with { Weight = weight };
        }

        return weighed;
    }

    /// <summary>Draws from every candidate that has weight. The draws' weights sum to 1.</summary>
    public static IReadOnlyList<WeightedModel> Draws(
        IReadOnlyList<Candidate> candidates,
        GroupedSample sample,
        bool isEconomical,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        var weighted = candidates.Where(candidate => candidate.Weight > 0).ToList();
        var totalOdds = weighted.Sum(PosteriorOdds);
        var byCandidate = Workers.Map(weighted.Count, i => DrawsOf(weighted[i]), cancellation);
        return [.. byCandidate.SelectMany(draws => draws)];

        IEnumerable<WeightedModel> DrawsOf(Candidate candidate)
        {
            var share = PosteriorOdds(candidate) / totalOdds;
            var count = Math.Max(MinDrawsPerCandidate, (int)(TotalDraws * share));

            var stream = random.Fork(candidate.Family.Label);
            var sampler = new CandidateSampler(candidate, sample, isEconomical, stream, cancellation);
            var models = sampler.Draw(count);
            return models.Select(model => new WeightedModel(model, share / models.Count));
        }
    }

    /// <summary>The candidate's part of its family's support, which is that of the family's best member.</summary>
    private static double RawWeight(Candidate candidate, List<Candidate> eligible, double bestScore)
    {
        var hasSupport = candidate.IsEligible && Support(candidate) > 0;
        if (!hasSupport)
        {
            return 0;
        }

        var familySupports = eligible
            .Where(other => other.Family.Name == candidate.Family.Name)
            .Select(Support)
            .ToList();
        return familySupports.Max() * Support(candidate) / familySupports.Sum();

        double Support(Candidate member) => Math.Exp((bestScore - member.Score) / 2);
    }

    private static double PosteriorOdds(Candidate candidate) => candidate.Weight * PriorOdds(candidate.Family);

    /// <summary>
    /// Most families have a hazard that must level off or fall beyond the data, so an even vote under-stocks parts that
    /// wear out. These odds restore the balance where the data cannot decide; a few points of EIC overrule them.
    /// </summary>
    private static double PriorOdds(LifeFamily family) =>
        family.Name switch
        {
            Weibull.Family or WeibullCompetingRisks.Family => 2,
            PhaseTypeLife.Family or WeibullDefective.Family => 0.2,
            _ => 1,
        };
}
