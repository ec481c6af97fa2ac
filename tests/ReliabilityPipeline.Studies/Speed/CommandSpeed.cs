using System.Diagnostics;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Speed;

/// <summary>Whole commands beside the whole of Rscript, from their start to their exit.</summary>
internal static class CommandSpeed
{
    /// <summary>Odd, so that the median is the time of a run.</summary>
    private const int Rounds = 3;

    private const string ReadRows = "library(survival); rows <- read.csv(commandArgs(TRUE)[1])";

    private static readonly string[] Suppliers = ["A", "B", "C"];

    public static void Run(int rows)
    {
        using var scratch = new Scratch();
        var lines = Lines(rows);
        var withCovariates = scratch["covariates.csv"];
        var livesAlone = scratch["lives.csv"];
        File.WriteAllLines(withCovariates, lines);
        File.WriteAllLines(livesAlone, lines.Select(line => string.Join(',', line.Split(',')[..2])));

        const string Model = "Surv(time, event) ~ temperature + load + supplier";
        string[] fit = ["fit", "--families", "weibull", "--bootstrap", "0"];
        string[] regress = ["regress", "--covariates", "temperature,load,supplier", "--families"];

        Markdown.Header($"{rows:N0} rows, whole process", "relpipe", "R", "Ratio");
        Compare("`fit`, Weibull", livesAlone, fit, "survreg(Surv(time, event) ~ 1, rows)");
        Compare("`regress`, Weibull", withCovariates, [.. regress, "weibull"], $"survreg({Model}, rows)");
        Compare("`regress`, Cox", withCovariates, [.. regress, "cox"], $"coxph({Model}, rows)");
    }

    /// <summary>Weibull lives that depend on all three covariates, about three quarters of them censored.</summary>
    private static List<string> Lines(int rows)
    {
        var random = new SeededRandom(1);
        List<string> lines = ["time,event,temperature,load,supplier"];
        for (var row = 0; row < rows; row++)
        {
            var temperature = 20 + random.Next(60);
            var load = Math.Round(1 + random.NextDouble(), 2);
            var supplier = random.Next(Suppliers.Length);

            var scale = 200_000 * Math.Exp(-0.01 * temperature - 0.3 * load + 0.2 * supplier);
            var life = scale * Math.Sqrt(random.NextExponential());
            var watched = 90_000 * random.NextDouble();
            var time = 1 + Math.Min(life, watched);
            lines.Add($"{time:0.0},{(life < watched ? 1 : 0)},{temperature},{load},{Suppliers[supplier]}");
        }

        return lines;
    }

    /// <summary>The two take turns, so that a change in the machine's load falls on both alike.</summary>
    private static void Compare(string name, string csv, string[] arguments, string callInR)
    {
        var ours = new List<double>();
        var theirs = new List<double>();
        for (var round = 0; round < Rounds; round++)
        {
            ours.Add(Measure.Once(() => Execute(["dotnet", Relpipe.Built, .. arguments, csv])));
            theirs.Add(Measure.Once(() => Execute(["Rscript", "-e", $"{ReadRows}; {callInR}", csv])));
        }

        var ratio = theirs.Median() / ours.Median();
        Markdown.Row(name, $"{ours.Median():0.00} s", $"{theirs.Median():0.00} s", $"{ratio:0.0}");
    }

    private static void Execute(string[] command)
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
}
