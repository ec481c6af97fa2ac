using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Desk;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Worker.Ordering;

namespace ReliabilityPipeline.App.Api;

/// <summary>The purchase plan and what was ordered with it, as JSON and as files.</summary>
internal static class PlanRoutes
{
    private const string NoSuchPlan = "There is no such placed plan.";

    public static void Map(RouteGroupBuilder api)
    {
        var plan = api.MapGroup("/plan").RequireRateLimiting(RateLimits.Costly);
        plan.MapGet("", PlanAsync)
            .WithSummary("What to order and move now, for a budget, a fill rate or an availability. Stores nothing.");
        plan.MapGet("/export", ExportAsync).WithSummary("One list of that plan, as csv or xlsx.");
        plan.MapPost("/place", PlaceAsync)
            .Needs(Scope.Plan)
            .WithSummary("Stores that plan's orders and transfers as placed.");

        api.MapGet("/orders", OrdersAsync).WithSummary("The open orders, the earliest due first.");
        api.MapGet("/placed-plans", PlacedPlansAsync).WithSummary("The plans that were placed, the newest first.");
        api.MapGet("/placed-plans/{id}", PlacedAsync).WithSummary("One placed plan.");
        api.MapGet("/placed-plans/{id}/export", ExportPlacedAsync)
            .WithSummary("Its orders as csv, or as xlsx with a sheet for each supplier.");
    }

    private static async Task<PurchasePlan> PlanAsync(
        [AsParameters] PlanQuery query,
        Store store,
        CancellationToken cancellation
    ) => (await new PlanReader(store).PlanAsync(query.ToRequest(), cancellation)).Plan;

    private static async Task<FileContentHttpResult> ExportAsync(
        [AsParameters] PlanQuery query,
        string? list,
        string? format,
        Store store,
        CancellationToken cancellation
    )
    {
        var kind = PlanExport.FormatOf(format ?? "csv");
        var name = list ?? PlanExport.Orders;
        var plan = await PlanAsync(query, store, cancellation);

        return TypedResults.File(
            PlanExport.Write(plan, name, kind),
            PlanExport.ContentTypeOf(kind),
            $"{name}.{Figures.Name(kind)}"
        );
    }

    private static async Task<Results<Ok<PlacedPlan>, NoContent>> PlaceAsync(
        [AsParameters] PlanQuery query,
        OrderDesk desk,
        CancellationToken cancellation
    ) =>
        await desk.PlaceAsync(query.ToRequest(), cancellation) is { } placed
            ? TypedResults.Ok(placed)
            : TypedResults.NoContent();

    private static async Task<Page<OpenOrder>> OrdersAsync(
        [AsParameters] Paging page,
        Store store,
        CancellationToken cancellation
    ) => page.PageOrAll((await new PlanReader(store).OpenOrdersAsync(cancellation)).Items.ToList());

    private static async Task<Page<PlacedSummary>> PlacedPlansAsync(
        [AsParameters] Paging page,
        Store store,
        CancellationToken cancellation
    ) => page.PageOrAll(await new PlanReader(store).PlacedPlansAsync(cancellation));

    private static async Task<Results<Ok<PlacedPlan>, ProblemHttpResult>> PlacedAsync(
        string id,
        Store store,
        CancellationToken cancellation
    ) => RequestsAndAnswers.Found(await new PlanReader(store).PlacedAsync(id, cancellation), NoSuchPlan);

    private static async Task<Results<FileContentHttpResult, ProblemHttpResult>> ExportPlacedAsync(
        string id,
        string? number,
        string? format,
        Store store,
        CancellationToken cancellation
    )
    {
        var kind = PlanExport.FormatOf(format ?? "xlsx");
        if (await new PlanReader(store).PlacedAsync(id, cancellation) is not { } plan)
        {
            return RequestsAndAnswers.NotFound(NoSuchPlan);
        }

        var file = PlanExport.Write(plan, number, kind);
        return TypedResults.File(
            file,
            PlanExport.ContentTypeOf(kind),
            $"{number ?? $"plan-{id}"}.{Figures.Name(kind)}"
        );
    }

    /// <param name="Set">Quantities that the planner sets, each as PART=QUANTITY.</param>
    /// <param name="Id">Of the plan that was seen. If it has changed since, the request is refused.</param>
    internal sealed record PlanQuery(
        [FromQuery(Name = "budget")] double? Budget,
        [FromQuery(Name = "fillRate")] double? FillRate,
        [FromQuery(Name = "availability")] double? Availability,
        [FromQuery(Name = "set")] string[]? Set,
        [FromQuery(Name = "id")] string? Id
    )
    {
        public PlanRequest ToRequest() => PlanRequest.Of(new PlanAim(Budget, FillRate, Availability), Set, Id);
    }
}
