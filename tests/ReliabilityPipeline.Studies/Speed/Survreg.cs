using System.Diagnostics;

namespace ReliabilityPipeline.Studies.Speed;

/// <summary>A fit by R's <c>survreg</c>, which needs Rscript with the survival package.</summary>
/// <param name="Seconds">The median of three runs, without the time to read the file.</param>
internal sealed record Survreg(double Seconds, double LogLikelihood)
{
    /// <summary>One statement a line, because the lines are joined with semicolons.</summary>
    private const string Script = """
        library(survival)
        args <- commandArgs(TRUE)
        rows <- read.csv(args[1], col.names = c('V1', 'V2'), colClasses = 'numeric')
        seconds <- c()
        for (i in 1:3) seconds[i] <- system.time(fit <- survreg(Surv(V1, V2) ~ 1, rows, dist = args[2]))[['elapsed']]
        cat(sprintf('%.4f %.6f', median(seconds), fit$loglik[2]))
        """;

    /// <param name="csv">A file whose rows, below a header, are an age and then 1 for a failure or 0.</param>
    public static Survreg Fit(string csv, string distribution)
    {
        string[] arguments = ["-e", Script.ReplaceLineEndings(";"), csv, distribution];
        var start = new ProcessStartInfo("Rscript", arguments) { RedirectStandardOutput = true };
        using var process = Process.Start(start)!;

        var output = process.StandardOutput.ReadToEnd();
        var figures = Array.ConvertAll(output.Split(' '), double.Parse);
        return new Survreg(Seconds: figures[0], LogLikelihood: figures[1]);
    }
}
