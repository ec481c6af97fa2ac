using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Storage.Database;

namespace ReliabilityPipeline.App.Pages.Dashboard.Plan;

/// <summary>The address of the purchase plan.</summary>
internal static class PlanPages
{
    public static void Map(RouteGroupBuilder pages)
    {
        pages.MapGet("/plan", PlanAsync).RequireRateLimiting(RateLimits.Costly);
    }

    private static async Task<IResult> PlanAsync(HttpRequest request, Store store, CancellationToken cancellation)
    {
        var view = await PlanView.LoadAsync(new PlanForm(request.Query), new PlanReader(store), cancellation);
        return HtmlDocument.Of<PlanPage, PlanView>(view);
    }
}
