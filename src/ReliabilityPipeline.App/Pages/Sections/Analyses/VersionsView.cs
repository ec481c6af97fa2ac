using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Contracts.Events;

namespace ReliabilityPipeline.App.Pages.Sections.Analyses;

/// <summary>How a component's model and stock level have moved.</summary>
public sealed record VersionsView(IReadOnlyList<ChartView> Charts, TableView Models)
{
    /// <summary>Keeps the table short. The API lists more.</summary>
    private const int ModelsShown = 10;

    /// <summary>Both lists have the newest first.</summary>
    internal static VersionsView Of(List<ModelUpdated> models, List<StockUpdated> levels)
    {
        var table = new TextTable(
            "The latest life models, and the stock level published with each",
            ["Version", "Data as of", "Failures", "Selected", "Stock level"],
            models.Take(ModelsShown).Select(model => Row(model, levels))
        );
        return new VersionsView([.. ForecastCharts.Versions(levels)], TableView.Of(table));
    }

    private static string[] Row(ModelUpdated model, List<StockUpdated> levels)
    {
        var latestLevel = levels.Find(level => level.ModelVersion == model.Version);
        return
        [
            $"{model.Version}",
            Figures.Date(model.AsOf),
            Figures.Number(model.Failures),
            model.Selected ?? Figures.None,
            Figures.Number(latestLevel?.StockLevel),
        ];
    }
}
