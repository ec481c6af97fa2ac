using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Regression;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Pages.ReportFiles;

/// <summary>Self-contained HTML files: no script, and nothing to fetch.</summary>
/// <remarks>A result enters, and a document leaves for a command to write.</remarks>
internal static class Reports
{
    public static HtmlDocument Fit(string name, ModelReport model, IEnumerable<TextTable> groups) =>
        HtmlDocument.Of<FitReportFile, FitReportView>(FitReportView.Of(name, model, groups));

    public static HtmlDocument Forecast(string name, ForecastReport forecast) =>
        HtmlDocument.Of<ForecastReportFile, ForecastReportView>(ForecastReportView.Of(name, forecast));

    public static HtmlDocument Regression(string name, RegressionReport regression) =>
        HtmlDocument.Of<RegressionReportFile, RegressionReportView>(RegressionReportView.Of(name, regression));

    public static HtmlDocument Wear(string name, DegradationReport wear) =>
        HtmlDocument.Of<WearReportFile, WearReportView>(WearReportView.Of(name, wear));

    /// <param name="component">The only one to report on, or null for all of them and the fleet.</param>
    /// <param name="label">A remark on where the data come from.</param>
    public static async Task<HtmlDocument> FleetAsync(
        ResultReader results,
        string? component,
        string? label,
        CancellationToken cancellation
    )
    {
        var view = await FleetReportView.LoadAsync(results, component, label, cancellation);
        return HtmlDocument.Of<FleetReportFile, FleetReportView>(view);
    }
}
