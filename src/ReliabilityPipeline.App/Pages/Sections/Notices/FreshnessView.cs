using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Status;

namespace ReliabilityPipeline.App.Pages.Sections.Notices;

/// <summary>How recent the data are, and whether the results have caught up with them.</summary>
/// <param name="Problems">The count of records that are not in use. Null if there are none.</param>
public sealed record FreshnessView(string Summary, string Standing, string? Problems, IReadOnlyList<string> Warnings)
{
    /// <summary>A single failure may pass with the next try.</summary>
    private const int FailuresWorthAWarning = 2;

    /// <summary>One fault can fail every component, and a few examples show what it is.</summary>
    private const int FailuresShown = 3;

    internal static FreshnessView Of(PipelineStatus status, DateTime now)
    {
        List<string> facts = [$"Data as of {Figures.Date(status.AsOf)}"];
        if (status.LastRecordAt is { } lastRecordAt)
        {
            facts.Add($"last record {Figures.Ago(lastRecordAt, now)}");
        }

        var standing = status.Idle ? "up to date" : "updating…";
        return new FreshnessView(string.Join(" · ", facts), standing, ProblemsOf(status), FailuresOf(status));
    }

    private static List<string> FailuresOf(PipelineStatus status)
    {
        var failing = status.Pending.Where(work => work.Failures >= FailuresWorthAWarning).ToList();
        var warnings = failing.Take(FailuresShown).Select(KeepsFailing).ToList();
        if (failing.Count > FailuresShown)
        {
            warnings.Add($"In all, {Figures.Number(failing.Count)} steps keep failing; /api/v1/status lists them.");
        }

        if (status.Broker?.Problem is { } problem)
        {
            warnings.Insert(0, problem);
        }

        return warnings;
    }

    private static string? ProblemsOf(PipelineStatus status) =>
        status.Rejects + status.Waiting > 0
            ? $"{Figures.Counted(status.Rejects, "reject")}, {Figures.Number(status.Waiting)} waiting"
            : null;

    private static string KeepsFailing(PendingWork work)
    {
        var step = work.Key == Stages.Everything ? $"{work.Stage} step" : $"{work.Stage} step of {work.Key}";
        return $"The {step} keeps failing, so its result is out of date: {work.Error}";
    }
}
