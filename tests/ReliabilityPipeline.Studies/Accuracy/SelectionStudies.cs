using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Accuracy;

internal static class SelectionStudies
{
    /// <summary>How often a true model is rejected at the 5% level.</summary>
    public static void KolmogorovSmirnovSize(int samples)
    {
        Markdown.Header(
            "Truth and observation (150 units)",
            "Censored",
            "Bootstrap K-S",
            "Bootstrap A²",
            "D ≥ 1.63/√n"
        );
        Size("Weibull, random censoring", Families.Weibull, new Weibull(2, 1000), random =>
            (0, 1100 * random.NextDouble())
        );
        Size("Lognormal, stopped at one age", Families.Lognormal, new Lognormal(7, 0.8), _ => (0, 721));
        Size("Weibull, late entry and random censoring", Families.Weibull, new Weibull(2, 1000), random =>
            600 * random.NextDouble() is var entry ? (entry, entry + 690 * random.NextDouble()) : default
        );

        void Size(
            string name,
            LifeFamily family,
            LifeDistribution truth,
            Func<SeededRandom, (double Entry, double End)> watch
        )
        {
            var tests = Measure.Repeat(samples, name, random =>
            {
                var data = Samples.Observe(truth, 150, watch, random).Canonical();
                var fit = family.Fit(data);
                return (
                    data.CensoredShare,
                    Result: new GoodnessOfFit(data, random).Test(
                        fit,
                        fit.Distribution!,
                        SelectionOptions.DefaultBootstrap,
                        CancellationToken.None
                    )
                );
            });
            Markdown.Row(
                name,
                $"{tests.Average(test => test.CensoredShare):0%}",
                $"{tests.Share(test => test.Result.KolmogorovSmirnov.PValue <= 0.05):0.0%}",
                $"{tests.Share(test => test.Result.AndersonDarling.PValue <= 0.05):0.0%}",
                $"{tests.Share(test => !test.Result.KolmogorovSmirnov.PassesCriticalValue):0.0%}"
            );
        }
    }

    /// <summary>Does EIC move between seeds as much as its standard error says?</summary>
    public static void EicNoise(int seeds)
    {
        using var file = InputFile.Open(SharedData.Require("transformers-710.csv"));
        var data = LifetimeFile.Read(file);
        var options = new SelectionOptions
        {
            Candidates = Families.Resolve(
                ["exponential", "weibull", "lognormal", "weibull-mixture", "phase-type"],
                [5, 20]
            ),
            Diagnostics = false,
        };
        Markdown.Header("Model on transformers-710", "Mean EIC", "Spread over seeds", "Reported standard error");
        foreach (
            var runs in Enumerable
                .Range(1, seeds)
                .SelectMany(seed => ModelSelector.Rank(data, options with { Seed = seed }).Models)
                .GroupBy(model => model.Label)
        )
        {
            Markdown.Row(
                runs.Key,
                $"{runs.Average(run => run.Eic):0.00}",
                $"{runs.Select(run => run.Eic).StandardDeviation():0.00}",
                $"{runs.Select(run => run.EicStandardError!.Value).RootMeanSquare():0.00}"
            );
        }
    }
}
