using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Warranty;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Pages.Dashboard.Warranty;

/// <summary>The warranty page: its choices, and the report or why there is none.</summary>
/// <param name="Components">All that are declared.</param>
public sealed record WarrantyView(
    WarrantyForm Form,
    IReadOnlyList<string> Components,
    WarrantyReportView? Report,
    string? Error
)
{
    public static IReadOnlyList<ChoiceOption> Measures { get; } =
    [.. BuildMeasure.All.Select(measure => new ChoiceOption(measure.Name, measure.Title))];

    public IReadOnlyList<ChoiceOption> Splits =>
        [new("", "nothing"), .. (Report?.Splits ?? []).Select(ChoiceOption.Of)];

    internal static async Task<WarrantyView> LoadAsync(
        WarrantyForm form,
        WarrantyReader reader,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var models = await results.ModelsAsync(cancellation);
        var view = new WarrantyView(form, [.. models.Select(model => model.Component)], Report: null, Error: null);

        try
        {
            var measure = BuildMeasure.Named(form.Typed("show"));
            var query = form.ToRequest().ToQuery();
            return view with
            {
                Report = WarrantyReportView.Of(await reader.ReportAsync(query, cancellation), query, measure),
            };
        }
        catch (InvalidInputException impossible)
        {
            return view with { Error = impossible.Message };
        }
    }
}

/// <summary>One group's build months.</summary>
public sealed record BuildGroupView(string Name, IReadOnlyList<ChartView> Charts, TableView Table);

/// <summary>A warranty report, laid out for its page.</summary>
public sealed record WarrantyReportView
{
    /// <summary>Bounds the length of the page. The workbook has all.</summary>
    private const int PartsShown = 50;

    public const string Legend = BuildMonthTables.Legend;

    public required bool IsEmpty { get; init; }

    public required string Headline { get; init; }

    public required string Remarks { get; init; }

    public required IReadOnlyList<string> WhatIfs { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<string> Splits { get; init; }

    /// <summary>Null where the parts' covers differ.</summary>
    public required string? PresentCover { get; init; }

    public required string Workbook { get; init; }

    public required TableView Parts { get; init; }

    public required TableView Months { get; init; }

    public required TableView Campaigns { get; init; }

    public required IReadOnlyList<ChartView> ReserveCharts { get; init; }

    /// <summary>Of the whole fleet's build months, or of the groups against each other.</summary>
    public required IReadOnlyList<ChartView> Charts { get; init; }

    public required TableView Table { get; init; }

    /// <summary>None unless the report is split.</summary>
    public required IReadOnlyList<BuildGroupView> Groups { get; init; }

    internal static WarrantyReportView Of(WarrantyReport report, WarrantyQuery query, BuildMeasure measure)
    {
        var groups = report
            .ByBuildMonth.Select(group => new BuildGroupView(
                BuildMonthTables.NameOf(group, report),
                [.. WarrantyCharts.ByBuildMonth(group, measure)],
                TableView.Of(BuildMonthTables.Of(group, report, measure))
            ))
            .ToList();
        var whole = report.By is null ? groups.FirstOrDefault() : null;
        var covers = report.Items.Select(item => item.Cover).OfType<string>().Distinct().ToList();

        return new WarrantyReportView
        {
            IsEmpty = report.Items.Count + report.Campaigns.Count == 0,
            Headline = WarrantyTables.Headline(report),
            Remarks = string.Join(" ", WarrantyTables.Remarks(report)),
            WhatIfs = [.. WarrantyTables.WhatIfs(report)],
            Warnings = report.Warnings,
            Splits = report.Splits,
            PresentCover = covers is [var only] ? $"Today: {only}" : null,
            Workbook = Links.WarrantyExport(query),
            Parts = TableView.WithLinks(WarrantyTables.Parts(report, PartsShown), Links.Warranty),
            Months = TableView.Of(WarrantyTables.Months(report)),
            Campaigns = TableView.OfComponents(WarrantyTables.Campaigns(report.Campaigns)),
            ReserveCharts = [.. WarrantyCharts.Reserve(report)],
            Charts = [.. whole?.Charts ?? [], .. WarrantyCharts.ByAge(report, measure)],
            Table = whole?.Table ?? TableView.Of(BuildMonthTables.Comparison(report, measure)),
            Groups = whole is null ? groups : [],
        };
    }
}
