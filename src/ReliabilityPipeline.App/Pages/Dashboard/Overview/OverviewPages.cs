using ReliabilityPipeline.App.Configuration;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Pages.Sections.Analyses;
using ReliabilityPipeline.App.Queries;

namespace ReliabilityPipeline.App.Pages.Dashboard.Overview;

/// <summary>The addresses of the pages about the whole fleet.</summary>
internal static class OverviewPages
{
    public static void Map(RouteGroupBuilder pages)
    {
        pages.MapGet("/", OverviewAsync);
        pages.MapGet("/usage", UsageAsync);
        pages.MapGet("/systems", SystemsAsync);
    }

    private static async Task<IResult> OverviewAsync(
        [AsParameters] StockQuery query,
        [AsParameters] Paging page,
        ResultReader results,
        AimAdvisor advisor,
        IConfiguration settings,
        CancellationToken cancellation
    )
    {
        var view = await OverviewView.LoadAsync(
            results,
            advisor,
            query,
            page.From,
            settings[Settings.Notice],
            cancellation
        );
        return HtmlDocument.Of<OverviewPage, OverviewView>(view);
    }

    private static async Task<IResult> UsageAsync(ResultReader results, CancellationToken cancellation)
    {
        var fleet = await results.FleetAsync(cancellation);
        return HtmlDocument.Of<UsagePage, UsageView?>(UsageView.Of(fleet));
    }

    private static async Task<IResult> SystemsAsync(ResultReader results, CancellationToken cancellation)
    {
        var systems = await results.SystemsAsync(cancellation);
        return HtmlDocument.Of<SystemsPage, IReadOnlyList<SystemView>>(systems.ConvertAll(SystemView.Of));
    }
}
