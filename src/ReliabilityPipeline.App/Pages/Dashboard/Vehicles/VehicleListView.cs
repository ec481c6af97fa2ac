using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.App.Pages.Dashboard.Vehicles;

/// <summary>A page of the vehicles that a search finds.</summary>
public sealed record VehicleListView(string? Search, string Matches, TableView Table, PagerView? Pager)
{
    private const int RowsShown = 50;

    /// <summary>Null while there are no vehicles.</summary>
    internal static VehicleListView? Of(FleetSnapshot fleet, string? search, int offset)
    {
        if (fleet.Vehicles.Count == 0)
        {
            return null;
        }

        var records = fleet.Vehicles.Select(vehicle => vehicle.Record);
        var found = records.Where(vehicle => StockQuery.Matches(Searchable(vehicle), search)).ToList();
        var from = PagerView.Within(offset, RowsShown, found.Count);
        var page = found.ToPage(from, RowsShown);

        string[] headings = ["Vehicle", "Model", "Depot", "In service from", "Retired on"];
        var table = new TextTable("By name", headings, page.Items.Select(Row)).WithoutEmptyColumns();
        var all = Figures.Counted(fleet.Vehicles.Count, "vehicle");
        return new VehicleListView(
            search,
            search is null ? $"The fleet has {all}." : $"The search finds {Figures.Number(found.Count)} of {all}.",
            TableView.WithLinks(table, Links.Vehicle),
            PagerView.Of(page, from, RowsShown, start => Links.Vehicles(search, start))
        );
    }

    private static string Searchable(VehicleRecord vehicle) =>
        string.Join(' ', [vehicle.Vehicle, vehicle.Model, vehicle.Depot, .. vehicle.Attributes?.Values ?? []]);

    private static string[] Row(VehicleRecord vehicle) =>
        [
            vehicle.Vehicle,
            vehicle.Model ?? Figures.None,
            vehicle.Depot ?? Figures.None,
            Figures.Date(vehicle.InServiceAt),
            Figures.Date(vehicle.RetiredAt),
        ];
}
