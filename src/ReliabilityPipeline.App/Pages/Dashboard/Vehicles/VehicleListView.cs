using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Storage.Snapshots;

namespace ReliabilityPipeline.App.Pages.Dashboard.Vehicles;

/// <summary>A page of the vehicles that a search finds.</summary>
public sealed record VehicleListView(string? Search, string Matches, TableView Table, PagerView? Pager)
{
    private const int RowsShown = 50;

    /// <summary>Null while there are no vehicles.</summary>
    internal static async Task<VehicleListView?> LoadAsync(
        VehicleSearch vehicles,
        string? search,
        int offset,
        CancellationToken cancellation
    )
    {
        var found = await vehicles.FindAsync(
            search,
            total => PagerView.Within(offset, RowsShown, total),
            RowsShown,
            cancellation
        );
        if (found.InFleet == 0)
        {
            return null;
        }

        var page = new Page<VehicleRecord>(found.Vehicles, found.Found, found.Offset, RowsShown);
        string[] headings = ["Vehicle", "Model", "Depot", "In service from", "Retired on"];
        var table = new TextTable("By name", headings, page.Items.Select(Row)).WithoutEmptyColumns();
        var all = Figures.Counted(found.InFleet, "vehicle");
        return new VehicleListView(
            search,
            search is null ? $"The fleet has {all}." : $"The search finds {Figures.Number(found.Found)} of {all}.",
            TableView.WithLinks(table, Links.Vehicle),
            PagerView.Of(page, found.Offset, RowsShown, start => Links.Vehicles(search, start))
        );
    }

    private static string[] Row(VehicleRecord vehicle) =>
        [
            vehicle.Vehicle,
            vehicle.Model ?? Figures.None,
            vehicle.Depot ?? Figures.None,
            Figures.Date(vehicle.InServiceAt),
            Figures.Date(vehicle.RetiredAt),
        ];
}
