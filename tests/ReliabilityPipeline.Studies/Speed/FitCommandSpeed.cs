using System.Diagnostics;

namespace ReliabilityPipeline.Studies.Speed;

/// <summary>The whole <c>fit</c> command beside the whole of Rscript, from their start to their exit.</summary>
internal static class FitCommandSpeed
{
    /// <summary>Odd, so that the median is the time of a run.</summary>
    private const int Rounds = 5;

    private const string Script =
        "library(survival); rows <- read.csv(commandArgs(TRUE)[1]); survreg(Surv(time, event) ~ 1, rows)";

    /// <param name="csv">A file with the columns time and event.</param>
    public static void Print(string csv)
    {
        string[] fit = [BuiltCommand(), "fit", csv, "--families", "weibull", "--bootstrap", "0"];
        Contender[] contenders =
        [
            new("Rscript: read.csv and survreg", ["Rscript", "-e", Script, csv]),
            new("relpipe fit", fit),
            new("relpipe fit --json", [.. fit, "--json"]),
        ];

        // They take turns, so that a change in the machine's load falls on all alike.
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var contender in contenders)
            {
                contender.Seconds.Add(Measure.Once(() => Run(contender.Command)));
            }
        }

        var secondsOfR = contenders[0].Seconds.Median();
        Markdown.Header("Whole process, Weibull", "Time", "Ratio");
        foreach (var contender in contenders)
        {
            var seconds = contender.Seconds.Median();
            Markdown.Row(contender.Name, $"{seconds:0.00} s", $"{secondsOfR / seconds:0.0}");
        }
    }

    /// <summary>In the app's own folder, since the copy beside the studies is not precompiled.</summary>
    private static string BuiltCommand()
    {
        var studies = Repository.PathOf("tests/ReliabilityPipeline.Studies");
        var output = Path.GetRelativePath(studies, AppContext.BaseDirectory);
        return Path.Combine(Repository.PathOf("src/ReliabilityPipeline.App"), output, "relpipe");
    }

    private static void Run(string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;

        var errors = process.StandardError.ReadToEndAsync();
        process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{command[0]} gave {process.ExitCode}: {errors.Result}");
        }
    }

    /// <summary>A command line, and the times of its runs.</summary>
    private sealed record Contender(string Name, string[] Command)
    {
        public List<double> Seconds { get; } = [];
    }
}
