using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Forecasting;

namespace ReliabilityPipeline.App.Pages.Sections;

/// <summary>The demand and cost behind a stock level.</summary>
public sealed record ForecastView(
    string Remarks,
    IReadOnlyList<ChartView> Charts,
    TableView Depots,
    TableView ServiceLevels,
    TableView Years
)
{
    internal static ForecastView Of(ForecastReport forecast, string unit, IEnumerable<DepotStock> depots) =>
        new(
            string.Join(" ", StockTables.Remarks(forecast)),
            [.. ForecastCharts.All(forecast, unit)],
            TableView.Of(StockTables.Depots(depots)),
            TableView.Of(StockTables.Quantiles(forecast)),
            TableView.Of(StockTables.Years(forecast))
        );
}
