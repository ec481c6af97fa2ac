using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages.ReportFiles;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Regression;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Pages;

/// <summary>Self-contained HTML files: no script, and nothing to fetch.</summary>
internal static class Reports
{
    public static HtmlDocument Fit(string name, ModelReport model, IEnumerable<TextTable> groups) =>
        HtmlDocument.Of<FitFile, FitFileView>(FitFileView.Of(name, model, groups));

    public static HtmlDocument Forecast(string name, ForecastReport forecast) =>
        HtmlDocument.Of<ForecastFile, ForecastFileView>(ForecastFileView.Of(name, forecast));

    public static HtmlDocument Regression(string name, RegressionReport regression) =>
        HtmlDocument.Of<RegressionFile, RegressionFileView>(RegressionFileView.Of(name, regression));

    public static HtmlDocument Wear(string name, DegradationReport wear) =>
        HtmlDocument.Of<WearFile, WearFileView>(WearFileView.Of(name, wear));

    /// <param name="component">The only one to report on, or null for all of them and the fleet.</param>
    /// <param name="label">A remark on where the data come from.</param>
    public static async Task<HtmlDocument> FleetAsync(
        ResultReader results,
        string? component,
        string? label,
        CancellationToken cancellation
    )
    {
        var view = await FleetFileView.LoadAsync(results, component, label, cancellation);
        return HtmlDocument.Of<FleetFile, FleetFileView>(view);
    }
}
