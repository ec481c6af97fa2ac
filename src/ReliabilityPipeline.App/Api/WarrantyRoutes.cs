using Microsoft.AspNetCore.Http.HttpResults;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Fleet.Warranty;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Api;

/// <summary>The warranty report, as JSON and as a workbook.</summary>
internal static class WarrantyRoutes
{
    public static void Map(RouteGroupBuilder routes)
    {
        // The first request after new records forecasts every part that has a cover.
        routes.RequireRateLimiting(RateLimits.Costly).WithRequestTimeout(Timeouts.Long);
        routes
            .MapGet("", ReportAsync)
            .WithSummary(
                "The reserve, claims by build month and campaigns, and the price of a longer cover or a recall."
            );
        routes.MapGet("/export", ExportAsync).WithSummary("The same as a workbook.");
    }

    private static Task<WarrantyReport> ReportAsync(
        [AsParameters] WarrantyRequest request,
        WarrantyReader reader,
        CancellationToken cancellation
    ) => reader.ReportAsync(request.ToQuery(), cancellation);

    private static async Task<FileContentHttpResult> ExportAsync(
        [AsParameters] WarrantyRequest request,
        WarrantyReader reader,
        CancellationToken cancellation
    )
    {
        var report = await ReportAsync(request, reader, cancellation);
        return TypedResults.File(
            WarrantyWorkbook.Of(report),
            PlanExport.ContentTypeOf(ExportFormat.Xlsx),
            "warranty.xlsx"
        );
    }
}
