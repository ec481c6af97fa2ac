using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>How often a flexible model is named: it should be seldom for one mode, and usually for two.</summary>
internal static class SelectionStudy
{
    /// <summary>Half the default, which halves the cost and only adds noise.</summary>
    private const int Resamples = 100;

    private static readonly Weibull Plain = new(2, 1000);

    private static readonly Setting[] Settings =
    [
        new("Weibull, 40 units", Plain, Units: 40, WatchedUpTo: null),
        new("Weibull, 150 units", Plain, Units: 150, WatchedUpTo: null),
        new("Weibull, 600 units, 75% censored", Plain, Units: 600, WatchedUpTo: 1000),
        new("Lognormal, 150 units", new Lognormal(6.8, 0.6), Units: 150, WatchedUpTo: null),
        new(
            "A fifth of the units weak, 150 units",
            new WeibullMixture(0.2, new Weibull(2, 150), new Weibull(3, 1000)),
            Units: 150,
            WatchedUpTo: null
        ),
        new(
            "Early failures and wear-out, 400 units, half censored",
            new WeibullCompetingRisks(new Weibull(0.7, 6000), new Weibull(5, 1000)),
            Units: 400,
            WatchedUpTo: 1600
        ),
    ];

    /// <param name="only">Part of a setting's name.</param>
    public static void Run(int samples, string only)
    {
        Markdown.Header(
            "Truth",
            "A flexible model has the best EIC",
            "`fit` selects one",
            "The pipeline selects one",
            "`fit` selects two modes"
        );
        foreach (var setting in Settings.Where(setting => setting.Name.Contains(only, StringComparison.Ordinal)))
        {
            var trials = Measure.Repeat(samples, setting.Name, random => Try(setting, random));
            Markdown.Row(
                setting.Name,
                $"{trials.Share(trial => IsFlexible(trial.BestScore)):0%}",
                $"{trials.Share(trial => IsFlexible(trial.InFull)):0%}",
                $"{trials.Share(trial => IsFlexible(trial.Economical)):0%}",
                $"{trials.Share(trial => HasTwoModes(trial.InFull)):0%}"
            );
        }
    }

    private static bool IsFlexible(CandidateReport model) => model.ParameterCount > 2;

    private static bool HasTwoModes(CandidateReport model) =>
        model.Family is WeibullMixture.Family or WeibullCompetingRisks.Family;

    private static Trial Try(Setting setting, SeededRandom random)
    {
        double End() => setting.WatchedUpTo * random.NextDouble() ?? double.PositiveInfinity;

        var data = Samples.Observe(setting.Truth, setting.Units, _ => (Entry: 0, End: End()), random);
        var options = new SelectionOptions
        {
            Bootstrap = Resamples,
            Seed = random.Next(int.MaxValue),
            Diagnostics = false,
        };
        var inFull = ModelSelector.Rank(data, options).Models;
        var economical = ModelSelector.Rank(data, options with { Economical = true }).Models;
        return new Trial(inFull.First(model => model.Rank == 1), inFull[0], economical[0]);
    }

    /// <param name="WatchedUpTo">Each unit is watched to an age drawn evenly up to this. Null: until it fails.</param>
    private sealed record Setting(string Name, LifeDistribution Truth, int Units, double? WatchedUpTo);

    private sealed record Trial(CandidateReport BestScore, CandidateReport InFull, CandidateReport Economical);
}
