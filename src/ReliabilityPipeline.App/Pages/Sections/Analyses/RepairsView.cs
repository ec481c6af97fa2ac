using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Fleet.Learning.Repairs;

namespace ReliabilityPipeline.App.Pages.Sections.Analyses;

/// <summary>What repairs do to a part, by its repeated failures.</summary>
public sealed record RepairsView(string Headline, string Setting, IReadOnlyList<ChartView> Charts, TableView Models)
{
    internal static RepairsView Of(RepairReport repairs, string unit) =>
        new(
            RepairTables.Headline(repairs),
            RepairTables.Setting(repairs),
            [RepairChart.Of(repairs, unit)],
            TableView.Of(RepairTables.Models(repairs))
        );
}
