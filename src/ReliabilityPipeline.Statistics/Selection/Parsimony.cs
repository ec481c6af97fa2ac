using ReliabilityPipeline.Statistics.PhaseType;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>
/// Decides which candidate is named as the answer. Among many flexible models one usually has the best score by luck,
/// so a model is named only if it beats the simpler answer by more than the noise of sampling.
/// </summary>
internal static class Parsimony
{
    /// <summary>A mode has two parameters, and on fewer failures they describe little but those failures.</summary>
    public const int FewestFailuresInMode = 6;

    /// <summary>The one-sided 90% point of the normal.</summary>
    private const double StandardErrors = 1.28;

    /// <summary>Goes from the simple models to the two-mode ones, and then through the phase-type orders.</summary>
    /// <returns>Null if no candidate is eligible.</returns>
    public static Candidate? Choose(IReadOnlyList<Candidate> candidates)
    {
        var eligible = candidates.Where(candidate => candidate.IsEligible).ToList();
        var tiers = eligible.Where(candidate => !HasThinMode(candidate)).GroupBy(TierOf).OrderBy(tier => tier.Key);

        Candidate? chosen = null;
        foreach (var tier in tiers)
        {
            var challenger = tier.MinBy(candidate => candidate.Score)!;
            if (chosen is null || ClearlyBeats(challenger, chosen))
            {
                chosen = challenger;
            }
        }

        return chosen ?? eligible.MinBy(candidate => candidate.Score);
    }

    public static bool HasThinMode(Candidate candidate) => candidate.Ranked.FailuresInLesserMode < FewestFailuresInMode;

    /// <summary>A model that fits no better owes its lead to the estimates of optimism alone.</summary>
    public static bool ClearlyBeats(Candidate one, Candidate other) =>
        one.Ranked.LogLikelihood > other.Ranked.LogLikelihood && other.Score - one.Score > Margin(one, other);

    /// <summary>
    /// The difference in score that chance can explain. Over samples, twice the gain g in log-likelihood varies like a
    /// noncentral χ², with a variance of about 2k + 4 × 2g for k effective parameters. Resampling adds its own noise.
    /// </summary>
    public static double Margin(Candidate one, Candidate other)
    {
        var gain = Math.Abs(one.Ranked.LogLikelihood - other.Ranked.LogLikelihood);
        var parameters = Math.Max(1, Math.Max(one.Penalty, other.Penalty));
        var ofSampling = Math.Sqrt(2 * parameters + 8 * gain);
        var ofResampling = one.Optimism is { } mine && other.Optimism is { } theirs ? mine.EicNoiseAgainst(theirs) : 0;

        // A single resample has no standard error.
        return StandardErrors * double.Hypot(ofSampling, double.IsNaN(ofResampling) ? 0 : ofResampling);
    }

    /// <summary>Lower is simpler.</summary>
    private static int TierOf(Candidate candidate) =>
        candidate.Family switch
        {
            { IsFlexible: false } => 0,
            PhaseTypeFamily phaseType => 1 + phaseType.Phases,
            _ => 1,
        };
}
