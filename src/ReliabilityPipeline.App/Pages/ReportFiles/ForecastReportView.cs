using ReliabilityPipeline.App.Pages.Sections.Analyses;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Fleet.Forecasting;

namespace ReliabilityPipeline.App.Pages.ReportFiles;

/// <summary>The report on a scenario.</summary>
public sealed record ForecastReportView(
    string Title,
    string Headline,
    IReadOnlyList<string> Warnings,
    ForecastView Forecast
)
{
    internal static ForecastReportView Of(string name, ForecastReport forecast) =>
        new(
            name,
            StockTables.Headline(forecast),
            forecast.Warnings,
            ForecastView.Of(forecast, unit: "Usage", depots: [])
        );
}
