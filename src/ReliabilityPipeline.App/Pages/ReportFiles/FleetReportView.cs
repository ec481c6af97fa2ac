using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Sections.Analyses;
using ReliabilityPipeline.App.Pages.Sections.Notices;
using ReliabilityPipeline.App.Pages.Sections.StockLevels;
using ReliabilityPipeline.App.Pages.Sections.WholeComponent;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Worker.Status;

namespace ReliabilityPipeline.App.Pages.ReportFiles;

/// <summary>The report on a store: what to order, a chapter for each urgent component, and rows for the rest.</summary>
/// <param name="FleetAlerts">Those of no component. The others are in their chapters.</param>
/// <param name="Rest">Null if every component has a chapter.</param>
public sealed record FleetReportView(
    string Summary,
    IReadOnlyList<string> Warnings,
    string Headline,
    StockTableView Urgent,
    IReadOnlyList<AlertCardView> FleetAlerts,
    IReadOnlyList<ComponentChapterView> Components,
    FleetChapterView? Fleet,
    RestChapterView? Rest
)
{
    /// <summary>A chapter's charts weigh as much as hundreds of rows, and the file must be fit to mail.</summary>
    private const int MostChapters = 20;

    /// <summary>The fleet has at most one alert of each of a few kinds.</summary>
    private const int FleetAlertsShown = 20;

    private const string StillWorking =
        "Some results were still being computed, and do not reflect the newest records.";

    internal static async Task<FleetReportView> LoadAsync(
        ResultReader results,
        string? component,
        string? label,
        CancellationToken cancellation
    )
    {
        var lines = await results.LinesAsync(cancellation);
        if (component is not null)
        {
            lines = lines.FindAll(line => line.Level.Component == component);
            InvalidInputException.ThrowUnless(lines.Count > 0, $"there is no component '{component}'");
        }

        var status = await results.StatusAsync(cancellation);
        var ofFleet = AlertFilter.Active with { Component = AlertEvent.FleetComponent };
        var fleetAlerts = await results.AlertsAsync(ofFleet, offset: 0, FleetAlertsShown, cancellation);

        var byUrgency = StockLine.ByUrgency(lines);
        var urgent = byUrgency.Take(MostChapters).ToList();
        var rest = await RestChapterView.LoadAsync(results, byUrgency, MostChapters, cancellation);

        var chapters = new List<ComponentChapterView>();
        foreach (var name in urgent.Select(line => line.Level.Component))
        {
            var stored = await ComponentResultsView.LoadAsync(results, name, AlertControls.None, cancellation);
            chapters.Add(new ComponentChapterView(name, stored));
        }

        var fleet = component is null ? await FleetChapterView.LoadAsync(results, cancellation) : null;

        return new FleetReportView(
            SummaryOf(status, label),
            Warnings: status.Idle ? [] : [StillWorking],
            CatalogueWords.WhatToOrder(lines),
            StockTableView.ForReport(urgent),
            AlertCardView.AllOf(fleetAlerts.Items, AlertControls.None),
            chapters,
            fleet,
            rest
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

/// <summary>The components that have no chapter: a row for each, and their warnings by kind.</summary>
public sealed record RestChapterView(string Introduction, IReadOnlyList<string> Warnings, TableView Levels)
{
    /// <summary>Null if there are none.</summary>
    internal static async Task<RestChapterView?> LoadAsync(
        ResultReader results,
        List<StockLine> byUrgency,
        int chapters,
        CancellationToken cancellation
    )
    {
        var levels = byUrgency.Skip(chapters).Select(line => line.Level).ToList();
        if (levels.Count == 0)
        {
            return null;
        }

        var introduction =
            $"The {chapters} most urgent of {Figures.Number(byUrgency.Count)} components follow, each with a chapter. "
            + "The others are listed at the end.";
        var kinds = await results.AlertKindsAsync(cancellation);
        if (kinds.Count > 0)
        {
            introduction += $" {CatalogueWords.ActiveAlerts(kinds)}";
        }

        var table = StockTables.Levels("Stock levels, the most urgent first", levels).WithoutEmptyColumns();
        return new RestChapterView(introduction, WarningGroup.Summarise(levels), TableView.Of(table));
    }
}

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
