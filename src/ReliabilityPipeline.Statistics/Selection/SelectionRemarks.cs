using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>Says in words what a selection shows, and when it is doubtful.</summary>
internal static class SelectionRemarks
{
    /// <summary>The customary significance level: a p-value below it rejects a model.</summary>
    public const double RejectionLevel = 0.05;

    /// <summary>On fewer failures the parameters are so loosely settled that the reader should know.</summary>
    private const int FewFailures = 10;

    /// <summary>On fewer effective draws, sampling noise shows in the posterior mean.</summary>
    private const int SmallEffectiveSample = 100;

    /// <summary>With more of a normal below zero, conditioning on a positive life visibly changes it.</summary>
    private const double NotableShareBelowZero = 0.05;

    public static ModelReport AddTo(ModelReport report, Ranking ranking, LifeData data, SelectionOptions options) =>
        report with
        {
            Warnings = Warnings(report, ranking.Leader?.Estimate, options),
            Notes = [.. WhyNotTheBestScore(report, ranking), .. Notes(report, data, options)],
        };

    private static IEnumerable<string> WhyNotTheBestScore(ModelReport report, Ranking ranking)
    {
        var best = ranking.Candidates.Where(candidate => candidate.IsEligible).MinBy(candidate => candidate.Score);
        if (ranking.Leader is not { } leader || best is null || best.Score >= leader.Score)
        {
            yield break;
        }

        var opening = $"{best.Family.Label} has the best {report.Criterion.ToUpperInvariant()}, but is not selected";
        if (Parsimony.HasThinMode(best))
        {
            yield return $"{opening}: one of its modes rests on only {best.Ranked.FailuresInLesserMode:0.#} failures.";
        }
        else if (best.Ranked.LogLikelihood <= leader.Ranked.LogLikelihood)
        {
            yield return $"{opening}: the simpler {leader.Family.Label} fits these data at least as closely.";
        }
        else
        {
            yield return $"{opening}: it leads the simpler {leader.Family.Label} by {leader.Score - best.Score:0.0}, "
                + $"and chance can explain {Parsimony.Margin(best, leader):0.0}.";
        }
    }

    private static List<string> Warnings(ModelReport report, LifeDistribution? selected, SelectionOptions options) =>
        report.Selected switch
        {
            null => ["There is no model: no unit has been watched for any time, and no prior is given."],
            ColdStart.Family => [ColdStartWarning(report, options)],
            _ => [.. FitWarnings(report, selected)],
        };

    private static string ColdStartWarning(ModelReport report, SelectionOptions options)
    {
        var why =
            report.Failures < ColdStart.MinFailuresForSelection
                ? $"Too few failures to choose a life distribution ({report.Failures:0.##} seen)"
                : "No candidate could be fitted";
        var model = options.Prior is null
            ? "a constant failure rate"
            : "a constant failure rate that starts from the prior";
        return $"{why}, so the cold-start model is used: {model}. "
            + "A forecast also allows for wear-out, as long as the Weibull is among the candidates.";
    }

    private static IEnumerable<string> FitWarnings(ModelReport report, LifeDistribution? selected)
    {
        var leader = report.Models[0];
        if (report.Failures < FewFailures)
        {
            yield return $"The fit rests on only {report.Failures:0.##} failures.";
        }

        if (report.AllRejected)
        {
            yield return "Every tested candidate is rejected by the bootstrap K-S test: "
                + "none describes these data well, and the selected one is only the least bad.";
        }
        else if (leader.Ks?.PValue < RejectionLevel)
        {
            yield return $"The selected model is rejected by the bootstrap K-S test (p = {leader.Ks.PValue:0.###}).";
        }

        if (leader.Reason is not null)
        {
            var state = leader.Status == FitStatus.Ok ? "needs care" : "is at a boundary";
            yield return $"The selected fit {state}: {leader.Reason}.";
        }

        if (leader.FailedResamples > 0)
        {
            yield return $"{leader.FailedResamples} of the selected model's resamples could not be fitted; "
                + "each counts as its worst.";
        }

        if (leader.Brm?.EffectiveSampleSize < SmallEffectiveSample)
        {
            var effectiveSize = leader.Brm.EffectiveSampleSize;
            yield return $"The posterior rests on an effective sample of only {effectiveSize:0} draws.";
        }

        if (selected?.Cdf(0) > NotableShareBelowZero)
        {
            yield return $"The normal puts {selected.Cdf(0):0%} of lives below zero; "
                + "forecasts condition on a positive life.";
        }
    }

    private static IEnumerable<string> Notes(ModelReport report, LifeData data, SelectionOptions options)
    {
        if (report.Selected is null or ColdStart.Family)
        {
            yield break;
        }

        var leader = report.Models[0];
        if (report.TiedWith.Count > 0)
        {
            var rivals = string.Join(", ", report.TiedWith);
            yield return $"{leader.Label} is tied with {rivals} within EIC's standard error.";
        }

        if (report.Selected == PhaseTypeLife.Family)
        {
            yield return $"A phase-type tail beyond the oldest age seen ({report.OldestAge:G6}) is a guess.";
        }

        if (!data.IsComplete)
        {
            yield return "The K-S critical value 1.63/√n assumes no censoring or truncation; trust the p-value.";
        }

        var wantedPValue = options.Bootstrap > 0 && options.Diagnostics;
        if (data.HasIntervals && wantedPValue && leader.Ks?.PValue is null)
        {
            yield return "There is no K-S p-value: the failures' intervals overlap, "
                + "so their inspection schedule cannot be simulated.";
        }
    }
}
