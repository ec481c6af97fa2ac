using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Storage.Snapshots;

namespace ReliabilityPipeline.App.Pages.Dashboard.Problems;

/// <summary>The address of the page of rejects and findings.</summary>
internal static class ProblemPages
{
    public static void Map(RouteGroupBuilder pages)
    {
        pages.MapGet("/problems", ProblemsAsync).RequireRateLimiting(RateLimits.Costly);
    }

    private static async Task<IResult> ProblemsAsync(
        string? component,
        [AsParameters] Paging page,
        ResultReader results,
        FleetReader reader,
        CancellationToken cancellation
    )
    {
        var view = await ProblemsView.LoadAsync(
            results,
            reader,
            FormFields.NullIfEmpty(component),
            page.From,
            cancellation
        );
        return HtmlDocument.Of<ProblemsPage, ProblemsView?>(view);
    }
}
