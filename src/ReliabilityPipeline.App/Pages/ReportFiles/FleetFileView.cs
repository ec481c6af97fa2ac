using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages.Sections;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.App.Pages.ReportFiles;

/// <summary>The report on a store: what to order, then a chapter for each component and one for the fleet.</summary>
/// <param name="FleetAlerts">Those of no component. The others are in their chapters.</param>
public sealed record FleetFileView(
    string Summary,
    IReadOnlyList<string> Warnings,
    StockBoardView Board,
    IReadOnlyList<AlertCardView> FleetAlerts,
    IReadOnlyList<ComponentChapterView> Components,
    FleetChapterView? Fleet
)
{
    private const string StillWorking =
        "Some results were still being computed, and do not reflect the newest records.";

    internal static async Task<FleetFileView> LoadAsync(
        ResultReader results,
        string? component,
        string? label,
        CancellationToken cancellation
    )
    {
        var levels = await results.LevelsAsync(cancellation);
        if (component is not null)
        {
            levels = levels.FindAll(level => level.Component == component);
            InvalidInputException.ThrowUnless(levels.Count > 0, $"there is no component '{component}'");
        }

        var status = await results.StatusAsync(cancellation);
        var alerts = await results.ActiveAlertsAsync(cancellation);
        var fleetAlerts = alerts.Where(alert => alert.Component == AlertEvent.FleetComponent);

        var chapters = new List<ComponentChapterView>();
        foreach (var name in levels.Select(level => level.Component))
        {
            var stored = await ComponentResultsView.LoadAsync(results, name, AlertControls.None, cancellation);
            chapters.Add(new ComponentChapterView(name, stored));
        }

        var fleet = component is null ? await FleetChapterView.LoadAsync(results, cancellation) : null;

        return new FleetFileView(
            SummaryOf(status, label),
            Warnings: status.Idle ? [] : [StillWorking],
            StockBoardView.Of(levels, alerts, withLinks: false),
            AlertCardView.AllOf(fleetAlerts, AlertControls.None),
            chapters,
            fleet
        );
    }

    private static string SummaryOf(PipelineStatus status, string? label)
    {
        var records = Figures.Counted(status.Records, "record");
        var rejects = Figures.Counted(status.Rejects, "reject");
        return $"Data as of {Figures.Date(status.AsOf)}; {records}, {rejects}. {label}";
    }
}

/// <summary>One component's part of the report.</summary>
public sealed record ComponentChapterView(string Name, ComponentResultsView? Results);

/// <summary>The part of the report that belongs to no component.</summary>
public sealed record FleetChapterView(ProfilesView? Profiles, IReadOnlyList<SystemView> Systems)
{
    /// <summary>Null until the fleet has been summarised.</summary>
    internal static async Task<FleetChapterView?> LoadAsync(ResultReader results, CancellationToken cancellation)
    {
        if (await results.FleetAsync(cancellation) is not { } fleet)
        {
            return null;
        }

        var systems = await results.SystemsAsync(cancellation);
        return new FleetChapterView(ProfilesView.Of(fleet), systems.ConvertAll(SystemView.Of));
    }
}
