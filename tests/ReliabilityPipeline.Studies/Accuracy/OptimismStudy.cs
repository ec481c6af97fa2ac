using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>Is the optimism that EIC charges a model what it really loses on fresh data?</summary>
internal static class OptimismStudy
{
    private const int Units = 150;

    /// <summary>The mean over many samples needs few resamples of each.</summary>
    private const int Resamples = 10;

    /// <summary>Evenly spaced quantiles of the truth stand for an endless fresh sample.</summary>
    private const int FreshUnits = 20_000;

    private static readonly Weibull Truth = new(2, 1000);

    private static readonly LifeData Fresh = new(
        Enumerable.Range(0, FreshUnits).Select(unit => Lifetime.Failure(Truth.Quantile((unit + 0.5) / FreshUnits)))
    );

    /// <param name="only">Part of a model's label.</param>
    public static void Run(int samples, string only)
    {
        var families = Families.Resolve(["weibull", "weibull-mixture", "phase-type"], phases: [5, 20]);

        Markdown.Header("Model", "Optimism by `fit`", "In the pipeline", "On fresh data", "Its standard error");
        foreach (var family in families.Where(family => family.Label.Contains(only, StringComparison.Ordinal)))
        {
            var tried = Measure.Repeat(samples, "optimism", random => Try(family, random));
            var trials = tried.OfType<Trial>().ToList();
            var actual = trials.ConvertAll(trial => trial.Actual);
            Markdown.Row(
                family.Label,
                $"{trials.Average(trial => trial.InFull):0.0}",
                $"{trials.Average(trial => trial.Economical):0.0}",
                $"{actual.Average():0.0}",
                $"{actual.StandardDeviation() / Math.Sqrt(trials.Count):0.0#}"
            );
        }
    }

    /// <returns>Null if the model could not be ranked.</returns>
    private static Trial? Try(LifeFamily family, SeededRandom random)
    {
        var data = Samples.Observe(Truth, Units, _ => (Entry: 0, End: double.PositiveInfinity), random);
        var options = new SelectionOptions
        {
            Candidates = [family],
            Bootstrap = Resamples,
            Seed = random.Next(int.MaxValue),
            Diagnostics = false,
        };
        var model = ModelSelector.Rank(data, options).Models[0];
        var economical = ModelSelector.Rank(data, options with { Economical = true }).Models[0];
        if (model.Rank is null || economical.Rank is null)
        {
            return null;
        }

        // Measured against the truth on both sides, which takes the luck of the sample out of the difference.
        var fitted = new ModelSpec(model.Family, model.Parameters!).ToDistribution();
        var gainOnSample = model.LogLikelihood!.Value - data.Terms.LogLikelihood(Truth);
        var lossOnFresh = Fresh.Terms.LogLikelihood(Truth) - Fresh.Terms.LogLikelihood(fitted);
        var actual = gainOnSample + lossOnFresh * Units / FreshUnits;
        return new Trial(model.Bias!.Value, economical.Bias!.Value, actual);
    }

    private sealed record Trial(double InFull, double Economical, double Actual);
}
