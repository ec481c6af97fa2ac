using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Pages.Dashboard.Vehicles;

/// <summary>The addresses of the vehicles' pages.</summary>
internal static class VehiclePages
{
    public static void Map(RouteGroupBuilder pages)
    {
        pages.MapGet("/vehicles", ListAsync).RequireRateLimiting(RateLimits.Costly);
        pages.MapGet("/vehicle", VehicleAsync).RequireRateLimiting(RateLimits.Costly);
    }

    private static async Task<IResult> ListAsync(
        string? search,
        [AsParameters] Paging page,
        VehicleSearch vehicles,
        CancellationToken cancellation
    )
    {
        var words = string.IsNullOrWhiteSpace(search) ? null : search;
        return HtmlDocument.Of<VehicleListPage, VehicleListView?>(
            await VehicleListView.LoadAsync(vehicles, words, page.From, cancellation)
        );
    }

    /// <summary>An unknown name is searched for, as it is most often a part of one.</summary>
    private static async Task<IResult> VehicleAsync(
        string? name,
        ResultReader results,
        VehicleReader vehicles,
        CancellationToken cancellation
    )
    {
        var levels = await results.LevelsAsync(cancellation);
        var report = await vehicles.ReportAsync(name ?? "", levels, cancellation);
        return report is null
            ? Results.LocalRedirect(Links.Vehicles(name, offset: 0))
            : HtmlDocument.Of<VehiclePage, VehicleView>(VehicleView.Of(report));
    }
}
