using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>Does EIC move between seeds as much as its standard error says?</summary>
internal static class EicNoiseStudy
{
    public static void Run(int seeds)
    {
        var data = PublicData.Lifetimes("transformers-710.csv");
        var families = Families.Resolve(
            ["exponential", "weibull", "lognormal", "weibull-mixture", "phase-type"],
            phases: [5, 20]
        );
        var options = new SelectionOptions { Candidates = families, Diagnostics = false };

        Markdown.Header("Model on transformers-710", "Mean EIC", "Spread over seeds", "Reported standard error");

        var rankings = Enumerable
            .Range(1, seeds)
            .Select(seed => ModelSelector.Rank(data, options with { Seed = seed }));
        var runsByModel = rankings.SelectMany(ranking => ranking.Models).GroupBy(model => model.Label);
        foreach (var runs in runsByModel)
        {
            var mean = runs.Average(run => run.Eic);
            var spread = runs.Select(run => run.Eic).StandardDeviation();
            var reportedError = runs.Select(run => run.EicStandardError!.Value).RootMeanSquare();

            Markdown.Row(runs.Key, $"{mean:0.00}", $"{spread:0.00}", $"{reportedError:0.00}");
        }
    }
}
