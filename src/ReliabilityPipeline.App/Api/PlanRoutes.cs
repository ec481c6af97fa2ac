using Microsoft.AspNetCore.Http.HttpResults;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Storage.Database;

namespace ReliabilityPipeline.App.Api;

/// <summary>The purchase plan, as JSON and as files.</summary>
internal static class PlanRoutes
{
    private const string WorkbookType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

    public static void Map(RouteGroupBuilder routes)
    {
        routes.RequireRateLimiting(RateLimits.Costly);
        routes
            .MapGet("", PlanAsync)
            .WithSummary("What to order and move now, for a budget, a fill rate or an availability. Stores nothing.");
        routes.MapGet("/export", ExportAsync).WithSummary("One list of that plan, as csv or xlsx.");
    }

    private static Task<PurchasePlan> PlanAsync(
        double? budget,
        double? fillRate,
        double? availability,
        Store store,
        CancellationToken cancellation
    ) => new PlanReader(store).PlanAsync(new PlanAim(budget, fillRate, availability), cancellation);

    private static async Task<FileContentHttpResult> ExportAsync(
        double? budget,
        double? fillRate,
        double? availability,
        string? list,
        string? format,
        Store store,
        CancellationToken cancellation
    )
    {
        var kind = PlanExport.FormatOf(format ?? "csv");
        var name = list ?? PlanExport.Orders;
        var plan = await PlanAsync(budget, fillRate, availability, store, cancellation);

        var file = PlanExport.Write(plan, name, kind);
        var contentType = kind == ExportFormat.Csv ? "text/csv; charset=utf-8" : WorkbookType;
        return TypedResults.File(file, contentType, $"{name}.{Figures.Name(kind)}");
    }
}
