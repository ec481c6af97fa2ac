using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Forecasting;

namespace ReliabilityPipeline.App.Pages.Sections.Analyses;

/// <summary>The demand and cost behind a stock level, and what explains them.</summary>
public sealed record ForecastView(
    string Remarks,
    IReadOnlyList<ChartView> Charts,
    TableView Causes,
    TableView Cover,
    string? CoverRemark,
    TableView Campaigns,
    TableView Depots,
    TableView ServiceLevels,
    TableView Years,
    ExplanationView? Explanation,
    bool GoesByIssuesAlone
)
{
    internal static ForecastView Of(ForecastReport forecast, string unit, IEnumerable<DepotStock> depots) =>
        new(
            string.Join(" ", StockTables.Remarks(forecast)),
            [.. ForecastCharts.All(forecast, unit)],
            TableView.Of(DemandTables.Causes(forecast)),
            TableView.Of(DemandTables.Cover(forecast)),
            DemandTables.CoverRemark(forecast),
            TableView.Of(WarrantyTables.Campaigns(forecast.Campaigns)),
            TableView.Of(StockTables.Depots(depots)),
            TableView.Of(StockTables.Quantiles(forecast)),
            TableView.Of(StockTables.Years(forecast)),
            ExplanationView.Of(forecast),
            DemandTables.GoesByIssuesAlone(forecast)
        );
}
