using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.Worker.Alerting;

namespace ReliabilityPipeline.App.Pages.Dashboard.Alerts;

/// <summary>A page of the vehicles that still carry a part of an alert's cohort, and the files that hold them all.</summary>
public sealed record AlertVehiclesView(
    string Headline,
    IReadOnlyList<LinkView> Files,
    TableView Table,
    PagerView? Pager
)
{
    /// <summary>Where a recall of these vehicles is priced. Null unless they are a range of build dates.</summary>
    public string? Recall { get; private init; }

    private const int RowsShown = 25;

    internal static AlertVehiclesView Of(AlertView alert, List<VehicleAtRisk> vehicles, string unit, int offset)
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
            [.. formats.Select(format => new LinkView($"All as {format}", Links.AlertVehicles(alert.Id, format)))],
            TableView.WithLinks(table, Links.Vehicle),
            PagerView.Of(page, from, RowsShown, start => $"{Links.Alert(alert.Id, start)}#vehicles")
        )
        {
            Recall =
                vehicles.Count > 0 && alert.ToRateEvidence() is { BuiltFrom: { } first, BuiltTo: { } last }
                    ? Links.Recall(alert.Component, first, last)
                    : null,
        };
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
