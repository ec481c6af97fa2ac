using System.Security.Cryptography;
using System.Text;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages.Sections;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Selection;
using static ReliabilityPipeline.App.Pages.Html;
using static ReliabilityPipeline.App.Pages.Parts;

namespace ReliabilityPipeline.App.Pages;

/// <summary>Self-contained HTML files: no script, and nothing to fetch.</summary>
internal static class Reports
{
    private static readonly string FileUnit = Figures.Unit(null);

    public static Html Fit(string name, ModelReport model, IEnumerable<TextTable> groups) =>
        Document($"Life of {name}", Of($"{Warnings(model.Warnings)}{ResultSections.Model(model, FileUnit, groups)}"));

    public static Html Forecast(string name, ForecastReport forecast) =>
        Document(
            name,
            Of(
                $"""<p class="lead">{StockTables.Headline(forecast)}</p>{Warnings(forecast.Warnings)}{ResultSections.Forecast(forecast, "Usage")}"""
            )
        );

    public static Html Wear(string name, DegradationReport wear) =>
        Document($"Wear in {name}", ResultSections.Wear(wear, FileUnit));

    public static async Task<Html> FleetAsync(
        ResultReader results,
        string? component,
        string? label,
        CancellationToken cancellation
    )
    {
        var levels = (await results.LevelsAsync(cancellation)).FindAll(level =>
            component is null || level.Component == component
        );
        InvalidInputException.ThrowUnless(
            component is null || levels.Count > 0,
            $"there is no component '{component}'"
        );
        var (status, alerts) = (
            await results.StatusAsync(cancellation),
            (await results.AlertsAsync(new AlertFilter("active"), 0, 1000, cancellation)).Items
        );
        var details = new List<Html>();
        foreach (var level in levels)
        {
            details.Add(
                Of(
                    $"""<h1 class="chapter">{level.Component}</h1>{await ComponentSections.AllAsync(results, level.Component, withActions: false, cancellation)}"""
                )
            );
        }

        if (component is null && await results.FleetAsync(cancellation) is { } fleet)
        {
            details.Add(
                Of(
                    $"""<h1 class="chapter">The fleet</h1>{ResultSections.Profiles(fleet)}{(await results.SystemsAsync(cancellation)).Select(ResultSections.System)}"""
                )
            );
        }

        return Document(
            "Spare-part stock levels",
            Of(
                $"""
                <p class="meta">Data as of {Figures.Date(status.AsOf)}; {Count(status.Records, "record")}, {Count(
                    status.Rejects,
                    "reject"
                )}. {label}</p>
                {Warnings(
                    status.Idle
                        ? []
                        : ["Some results were still being computed, and do not reflect the newest records."]
                )}
                <p class="lead">{StockSections.ToOrder(levels)}</p>{StockSections.Board(
                    levels,
                    alerts,
                    withLinks: false
                )}
                {StockSections.Alerts(
                    alerts.Where(alert => alert.Component == AlertEvent.FleetComponent),
                    withActions: false
                )}{details}
                """
            )
        );
    }

    public static async Task WriteAsync(string path, Html report, CancellationToken cancellation)
    {
        // On paper nothing can be unfolded.
        await File.WriteAllTextAsync(
            path,
            report.ToString().Replace("<details>", "<details open>", StringComparison.Ordinal),
            cancellation
        );
        Terminal.Output.Note($"The report is in {path}");
    }

    private static Html Document(string title, Html body)
    {
        var styles = Asset("site.css");
        return Of(
            $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-{Convert.ToBase64String(
                SHA256.HashData(Encoding.UTF8.GetBytes(styles.ToString()))
            )}'">
            <title>{title}</title><style>{styles}</style></head>
            <body><main><h1>{title}</h1>{body}<p class="meta">Made with ReliabilityPipeline.</p></main></body></html>
            """
        );
    }
}
