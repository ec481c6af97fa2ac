using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.App.Pages.Sections.Analyses;

/// <summary>A wear model, and the parts that it puts most at risk.</summary>
public sealed record WearView(
    string Headline,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<ChartView> Charts,
    TableView Parts,
    IReadOnlyList<TableView> Details
)
{
    internal static WearView Of(DegradationReport wear, string unit) =>
        new(
            WearTables.Headline(wear, unit),
            wear.Warnings,
            [.. WearCharts.All(wear, unit)],
            TableView.Of(WearTables.Parts(wear)),
            TableView.AllOf(WearTables.Fit(wear))
        );
}
