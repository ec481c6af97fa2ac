using System.Diagnostics;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Speed;

internal static class FitSpeed
{
    private const double MapfitSeconds = 18.8;

    /// <summary>Needs Rscript with the survival package. Both sides start from rows in memory, and ours includes building its data.</summary>
    public static void Run(int size)
    {
        Lifetime[] rows =
        [
            .. Samples
                .Observe(new Weibull(2, 1000), size, random => (0, 990 * random.NextDouble()), new SeededRandom(1))
                .Rows,
        ];
        var csv = Path.GetTempFileName();
        File.WriteAllLines(csv, rows.Select(row => $"{row.Lower},{(row.IsExact ? 1 : 0)}"));
        Markdown.Header(
            $"{size:N0} rows, {new LifeData(rows).CensoredShare:0%} censored",
            "relpipe",
            "survreg",
            "Ratio",
            "Difference in ℓ"
        );
        foreach (var family in new[] { Families.Weibull, Families.Lognormal })
        {
            var (ours, (theirs, logLikelihood)) = (
                Measure.Seconds(() => family.Fit(new LifeData(rows)), 9),
                Survreg(csv, family.Name)
            );
            Markdown.Row(
                family.Name,
                $"{ours * 1000:0} ms",
                $"{theirs:0.00} s",
                $"{theirs / ours:0}",
                $"{family.Fit(new LifeData(rows)).LogLikelihood - logLikelihood:0.0e0}"
            );
        }

        File.Delete(csv);
        var (benchmark, transformers, large) = (
            Read("weibull-1000.csv"),
            Read("transformers-710.csv"),
            new LifeData(rows)
        );
        var phaseType = Measure.Seconds(() => Families.PhaseType(50).Fit(benchmark), 3);
        Markdown.Header("Task", "Time", "Remark");
        Markdown.Row(
            "50 phases on weibull-1000",
            $"{phaseType:0.00} s",
            $"ℓ = {Families.PhaseType(50).Fit(benchmark).LogLikelihood:0.000}; mapfit's {MapfitSeconds} s is {MapfitSeconds / phaseType:0} times that"
        );
        Markdown.Row(
            "Default selection on transformers-710",
            $"{Measure.Seconds(() => ModelSelector.Rank(transformers, new SelectionOptions()), 3):0.0} s",
            "15 candidates, 200 resamples, K-S and bounds"
        );
        Markdown.Row(
            $"Default selection on the {size:N0} rows",
            $"{Measure.Once(() => ModelSelector.Rank(large, new SelectionOptions())):0.0} s",
            "the same"
        );
    }

    private static LifeData Read(string name)
    {
        using var file = InputFile.Open(SharedData.Require(name));
        return LifetimeFile.Read(file);
    }

    /// <summary>The median of three.</summary>
    private static (double Seconds, double LogLikelihood) Survreg(string csv, string distribution)
    {
        const string script = """
            library(survival); a <- commandArgs(TRUE); d <- read.csv(a[1], header = FALSE, colClasses = 'numeric'); s <- c()
            for (i in 1:3) s[i] <- system.time(f <- survreg(Surv(V1, V2) ~ 1, d, dist = a[2]))[['elapsed']]
            cat(sprintf('%.4f %.6f', median(s), f$loglik[2]))
            """;
        using var r = Process.Start(
            new ProcessStartInfo("Rscript", ["-e", script.ReplaceLineEndings(";"), csv, distribution])
            {
                RedirectStandardOutput = true,
            }
        )!;
        var figures = Array.ConvertAll(r.StandardOutput.ReadToEnd().Split(' '), double.Parse);
        return (figures[0], figures[1]);
    }
}
