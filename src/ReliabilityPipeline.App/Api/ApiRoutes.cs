using Microsoft.AspNetCore.Http.HttpResults;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Forecasting;
using ReliabilityPipeline.Worker.Monitoring;
using ReliabilityPipeline.Worker.Scheduling;
using ReliabilityPipeline.Worker.Status;
using static ReliabilityPipeline.App.Api.RequestsAndAnswers;

namespace ReliabilityPipeline.App.Api;

/// <summary>The HTTP API: the list of its groups of routes, and those about the whole fleet.</summary>
/// <remarks>Requests that were let in enter. JSON or a file leaves, or problem details for an error.</remarks>
internal static class ApiRoutes
{
    public static void MapApi(this WebApplication app)
    {
        var api = app.MapGroup("/api/v1")
            .WithTags("relpipe")
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status401Unauthorized)
            .ProducesProblem(StatusCodes.Status403Forbidden)
            .ProducesProblem(StatusCodes.Status429TooManyRequests)
            .ProducesProblem(StatusCodes.Status503ServiceUnavailable);
        RecordRoutes.Map(api);
        ImportRoutes.Map(api.MapGroup("/imports"));
        MappingRoutes.Map(api.MapGroup("/mappings"));
        AlertRoutes.Map(api.MapGroup("/alerts"));
        DestinationRoutes.Map(api.MapGroup("/destinations"));
        PlanRoutes.Map(api);
        WarrantyRoutes.Map(api.MapGroup("/warranty"));
        ComponentRoutes.Map(api.MapGroup("/components/{component}"));

        api.MapGet("/status", StatusAsync)
            .WithSummary("Counts, and whether every result reflects every stored record.");
        api.MapGet("/stock-levels", StockLevelsAsync)
            .WithSummary("The latest stock.updated of each component, with its figures kept current.");
        api.MapGet("/components", ComponentsAsync).WithSummary("The latest model.updated of each component.");
        api.MapGet("/systems", SystemsAsync).WithSummary("The mission reliability of every system.");
        api.MapGet("/systems/{system}", SystemAsync).WithSummary("One system.");
        api.MapGet("/fleet", FleetAsync).WithSummary("The fleet's size and usage profiles.");
        api.MapGet("/vehicles/{vehicle}", VehicleAsync)
            .RequireRateLimiting(RateLimits.Costly)
            .WithSummary("A vehicle's history, and its parts at risk.");
        api.MapGet("/events", EventsAsync).WithSummary("The kept events, oldest first.");
        api.MapGet("/trail", TrailAsync).WithSummary("Who did what, newest first.");
        api.MapPost("/reforecast", ReforecastAsync).WithSummary("Forecasts every component again.");
        api.MapPost("/rebuild", RebuildAsync).WithSummary("Computes every result afresh from the records.");
    }

    /// <summary>Clients poll this, so the pending work is paged. Failing work comes first, to be seen.</summary>
    private static async Task<PipelineStatus> StatusAsync(
        [AsParameters] Paging page,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var status = await results.StatusAsync(cancellation);
        var failingFirst = status.Pending.OrderByDescending(work => work.Failures > 0);
        return status with { Pending = [.. failingFirst.Skip(page.From).Take(page.Count)] };
    }

    private static async Task<Page<StockUpdated>> StockLevelsAsync(
        [AsParameters] Paging page,
        [AsParameters] StockQuery query,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var lines = await results.LinesAsync(cancellation);
        var candidates = query.Show == StockQuery.WithoutLevel ? lines : lines.FindAll(line => line.HasLevel);
        return page.PageOrAll(query.Apply(candidates).ConvertAll(line => line.Level));
    }

    private static async Task<Page<ModelUpdated>> ComponentsAsync(
        [AsParameters] Paging page,
        string? search,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var models = await results.ModelsAsync(cancellation);
        return page.PageOrAll(models.FindAll(model => StockQuery.Matches(model.Component, search)));
    }

    private static async Task<Page<SystemReport>> SystemsAsync(
        [AsParameters] Paging page,
        ResultReader results,
        CancellationToken cancellation
    ) => page.PageOrAll(await results.SystemsAsync(cancellation));

    private static async Task<Results<Ok<SystemReport>, ProblemHttpResult>> SystemAsync(
        string system,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var reports = await results.SystemsAsync(cancellation);
        return Found(reports.Find(report => report.System == Unescaped(system)), "There is no such system.");
    }

    private static async Task<Results<Ok<FleetDocument>, ProblemHttpResult>> FleetAsync(
        ResultReader results,
        CancellationToken cancellation
    ) => Found(await results.FleetAsync(cancellation), "No record has arrived.");

    private static async Task<Results<Ok<VehicleReport>, ProblemHttpResult>> VehicleAsync(
        string vehicle,
        ResultReader results,
        VehicleReader vehicles,
        CancellationToken cancellation
    )
    {
        var levels = await results.LevelsAsync(cancellation);
        var report = await vehicles.ReportAsync(Unescaped(vehicle), levels, cancellation);
        return Found(report, "There is no such vehicle.");
    }

    private static Task<Page<EventView>> EventsAsync(
        [AsParameters] Paging page,
        ResultReader results,
        CancellationToken cancellation
    ) => results.EventsAsync(page.From, page.Count, cancellation);

    private static Task<Page<TrailEntry>> TrailAsync(
        [AsParameters] Paging page,
        [AsParameters] TrailFilter filter,
        Store store,
        CancellationToken cancellation
    ) => store.TrailAsync(filter, page.From, page.Count, cancellation);

    private static async Task<Results<Accepted, ProblemHttpResult>> ReforecastAsync(
        Recomputation recomputation,
        CancellationToken cancellation
    ) => Started(await recomputation.ForecastAsync(null, cancellation));

    private static async Task<Results<Accepted, ProblemHttpResult>> RebuildAsync(
        Recomputation recomputation,
        CancellationToken cancellation
    ) => Started(await recomputation.RebuildAsync(cancellation));
}
