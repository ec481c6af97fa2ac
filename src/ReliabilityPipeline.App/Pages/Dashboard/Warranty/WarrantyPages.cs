using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Pages.Dashboard.Warranty;

/// <summary>The address of the warranty page.</summary>
internal static class WarrantyPages
{
    public static void Map(RouteGroupBuilder pages) =>
        pages
            .MapGet("/warranty", WarrantyAsync)
            .RequireRateLimiting(RateLimits.Costly)
            .WithRequestTimeout(Timeouts.Long);

    private static async Task<IResult> WarrantyAsync(
        HttpRequest request,
        WarrantyReader reader,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var view = await WarrantyView.LoadAsync(new WarrantyForm(request.Query), reader, results, cancellation);
        return HtmlDocument.Of<WarrantyPage, WarrantyView>(view);
    }
}
