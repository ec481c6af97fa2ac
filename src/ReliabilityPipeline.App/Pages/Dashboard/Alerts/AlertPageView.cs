using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Sections.Notices;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.Worker.Alerting;

namespace ReliabilityPipeline.App.Pages.Dashboard.Alerts;

/// <summary>One alert, with the charts, claims and vehicles behind it.</summary>
/// <param name="Claims">Null where no failure is behind it.</param>
/// <param name="Acceptance">Null where there is nothing to accept or to take back.</param>
public sealed record AlertPageView(
    string Title,
    IReadOnlyList<AlertCardView> Card,
    IReadOnlyList<ChartView> Charts,
    TableView? Claims,
    AlertVehiclesView? Vehicles,
    AcceptanceView? Acceptance
)
{
    /// <summary>Makes a button lead back to this page.</summary>
    internal const string BackHere = "?from=alert";

    // These keep the page short. The API lists more.
    private const int ClaimsShown = 25;
    private const int CommentLength = 600;

    /// <param name="offset">Into the list of vehicles.</param>
    internal static async Task<AlertPageView> LoadAsync(
        AlertReader reader,
        AlertView alert,
        int offset,
        CancellationToken cancellation
    )
    {
        var subject = await reader.SubjectOfAsync(alert, cancellation);
        var report = subject?.Report();
        var cohort = subject?.Evidence.Cohort;
        var claims = await reader.WithCommentsAsync(report?.Failures ?? [], offset: 0, ClaimsShown, cancellation);
        var vehicles = subject?.Vehicles() ?? [];
        var unit = Figures.Unit(report?.Scale);

        return new AlertPageView(
            $"Alert: {alert.Component} {cohort?.InWords()}".TrimEnd(),
            AlertCardView.AllOf([alert], AlertControls.OwnPage, BackHere),
            cohort is null ? [] : [.. CohortCharts.All(report!, cohort)],
            claims.Total == 0 ? null : ClaimTable(claims, unit),
            cohort is null ? null : AlertVehiclesView.Of(alert, vehicles, unit, offset),
            AcceptanceView.Of(alert, await reader.IsAcceptedAsync(alert, cancellation))
        );
    }

    private static TableView ClaimTable(Page<AlertedFailure> claims, string unit)
    {
        static string[] Row(AlertedFailure failure) =>
            [
                failure.Vehicle,
                Figures.Date(failure.At),
                Figures.Number(failure.Age),
                failure.Mode ?? Figures.None,
                failure.Comment is { Length: > CommentLength }
                    ? $"{failure.Comment[..CommentLength]}…"
                    : failure.Comment ?? Figures.None,
            ];

        var title =
            claims.Total > ClaimsShown ? $"The newest {ClaimsShown} of {Figures.Number(claims.Total)}" : "Newest first";
        string[] headings = ["Vehicle", "Date", $"Part's age ({unit})", "Mode", "Comment"];
        return TableView.WithLinks(
            new TextTable(title, headings, claims.Items.Select(Row)).WithoutEmptyColumns(),
            Links.Vehicle
        );
    }
}
