using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Sections.Notices;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Events;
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
            cohort is null ? null : AlertVehiclesView.Of(alert.Id, vehicles, unit, offset),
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

/// <summary>A page of the vehicles that still carry a part of an alert's cohort, and the files that hold them all.</summary>
public sealed record AlertVehiclesView(
    string Headline,
    IReadOnlyList<LinkView> Files,
    TableView Table,
    PagerView? Pager
)
{
    private const int RowsShown = 25;

    internal static AlertVehiclesView Of(Guid alert, List<VehicleAtRisk> vehicles, string unit, int offset)
    {
        var from = PagerView.Within(offset, RowsShown, vehicles.Count);
        var page = vehicles.ToPage(from, RowsShown);
        string[] headings =
        [
            "Vehicle",
            $"Chance in {CohortVehicles.DaysAhead} days",
            $"Part's age ({unit})",
            "Model",
            "Depot",
            "Built",
            "In service from",
        ];
        var table = new TextTable(
            "The likeliest to fail first",
            headings,
            page.Items.Select(Row)
        ).WithoutEmptyColumns();

        string[] formats = vehicles.Count == 0 ? [] : ["xlsx", "csv"];
        return new AlertVehiclesView(
            InWords(vehicles),
            [.. formats.Select(format => new LinkView($"All as {format}", Links.AlertVehicles(alert, format)))],
            TableView.WithLinks(table, Links.Vehicle),
            PagerView.Of(page, from, RowsShown, start => $"{Links.Alert(alert, start)}#vehicles")
        );
    }

    private static string InWords(List<VehicleAtRisk> vehicles)
    {
        if (vehicles.Count == 0)
        {
            return "No vehicle still carries such a part.";
        }

        var unsold = vehicles.Count(vehicle => vehicle.InServiceAt is null);
        return $"Such a part is still on {Figures.Counted(vehicles.Count, "vehicle")}"
            + (unsold > 0 ? $", of which {Figures.Number(unsold)} with no sale on record" : "")
            + $". It should fail on about {vehicles.Sum(vehicle => vehicle.Chance):#,0} in the next {CohortVehicles.DaysAhead} days.";
    }

    private static string[] Row(VehicleAtRisk vehicle) =>
        [
            vehicle.Vehicle,
            Figures.Percent(vehicle.Chance),
            Figures.Number(vehicle.PartAge) + (vehicle.IsAgeEstimated ? " (estimated)" : ""),
            vehicle.Model ?? Figures.None,
            vehicle.Depot ?? Figures.None,
            vehicle.BuiltAt?.ToString("O") ?? Figures.None,
            vehicle.InServiceAt?.ToString("O") ?? Figures.None,
        ];
}

/// <summary>What accepting an alert will do or has done, and the button that does it or takes it back.</summary>
public sealed record AcceptanceView(string Title, string Consequence, LinkView Button)
{
    internal static AcceptanceView? Of(AlertView alert, bool isAccepted)
    {
        var normal = alert.ToRateEvidence() switch
        {
            { Cohort: { } cohort } => $"the present failure rate of {alert.Component} {cohort.InWords()}",
            { } change => $"the rate of {alert.Component} since {Figures.Date(change.Since)}",
            null => $"the present pattern of {alert.Component}'s failures",
        };

        if (isAccepted)
        {
            return new AcceptanceView(
                "Accepted",
                $"We take {normal} as normal, so this alert clears. If you take that back and the cause lasts, it is raised anew.",
                new LinkView("Take the acceptance back", Links.UndoAccept(alert.Id))
            );
        }

        var canBeAccepted = alert is { ClearedAt: null, Kind: AlertKinds.FailureRate or AlertKinds.FamilyChanged };
        var consequence =
            $"Accepting takes {normal} as normal. This alert then clears, and only a further change raises another. "
            + "The part's other alerts, its forecast and its stock level stay as they are. You can take it back on this page.";
        var button = new LinkView("Accept as the new normal", Links.Accept(alert.Id) + AlertPageView.BackHere);
        return canBeAccepted ? new AcceptanceView("If it is here to stay", consequence, button) : null;
    }
}
