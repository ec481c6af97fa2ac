using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Speed;

/// <summary>How long single fits and the whole selection take, beside R's survreg and mapfit.</summary>
internal static class FitSpeed
{
    /// <summary>mapfit's time for the same phase-type fit: a given figure, which is not measured here.</summary>
    private const double MapfitSeconds = 18.8;

    /// <summary>The order of the fit that mapfit's time is for.</summary>
    private const int Phases = 50;

    /// <summary>Censoring ages are uniform up to this, which leaves three quarters of the rows censored.</summary>
    private const double OldestCensoringAge = 990;

    public static void Run(int size)
    {
        var sample = Samples.Observe(
            new Weibull(2, 1000),
            size,
            random => (0, OldestCensoringAge * random.NextDouble()),
            new SeededRandom(1)
        );
        Lifetime[] rows = [.. sample.Rows];

        using var scratch = new Scratch();
        var csv = scratch["lives.csv"];
        File.WriteAllLines(csv, rows.Select(row => $"{row.Lower},{(row.IsExact ? 1 : 0)}").Prepend("time,event"));

        PrintAgainstSurvreg(rows, csv, size);
        PrintLargerTasks(rows, size);
    }

    /// <summary>Both sides start from rows in memory, and ours includes building its data.</summary>
    private static void PrintAgainstSurvreg(Lifetime[] rows, string csv, int size)
    {
        var censoredShare = new LifeData(rows).CensoredShare;
        Markdown.Header(
            $"{size:N0} rows, {censoredShare:0%} censored",
            "relpipe",
            "survreg",
            "Ratio",
            "Difference in ℓ"
        );
        foreach (var family in new[] { Families.Weibull, Families.Lognormal })
        {
            var ourSeconds = Measure.Seconds(() => family.Fit(new LifeData(rows)), runs: 9);
            var survreg = Survreg.Fit(csv, family.Name);
            var ourLogLikelihood = family.Fit(new LifeData(rows)).LogLikelihood;

            Markdown.Row(
                family.Name,
                $"{ourSeconds * 1000:0} ms",
                $"{survreg.Seconds:0.00} s",
                $"{survreg.Seconds / ourSeconds:0}",
                $"{ourLogLikelihood - survreg.LogLikelihood:0.0e0}"
            );
        }
    }

    private static void PrintLargerTasks(Lifetime[] rows, int size)
    {
        var benchmark = PublicData.Lifetimes("weibull-1000.csv");
        var transformers = PublicData.Lifetimes("transformers-710.csv");
        var large = new LifeData(rows);

        var phaseTypeSeconds = Measure.Seconds(() => Families.PhaseType(Phases).Fit(benchmark), runs: 3);
        var logLikelihood = Families.PhaseType(Phases).Fit(benchmark).LogLikelihood;
        var speedUp = MapfitSeconds / phaseTypeSeconds;
        Markdown.Header("Task", "Time", "Remark");
        Markdown.Row(
            $"{Phases} phases on weibull-1000",
            $"{phaseTypeSeconds:0.00} s",
            $"ℓ = {logLikelihood:0.000}; mapfit's {MapfitSeconds} s is {speedUp:0} times that"
        );

        var transformerSeconds = Measure.Seconds(
            () => ModelSelector.Rank(transformers, new SelectionOptions()),
            runs: 3
        );
        Markdown.Row(
            "Default selection on transformers-710",
            $"{transformerSeconds:0.0} s",
            "15 candidates, 200 resamples, K-S and bounds"
        );

        var largeSeconds = Measure.Once(() => ModelSelector.Rank(large, new SelectionOptions()));
        Markdown.Row($"Default selection on the {size:N0} rows", $"{largeSeconds:0.0} s", "the same");
    }
}
