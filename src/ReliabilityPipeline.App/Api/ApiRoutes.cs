using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Ingestion;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.App.Api;

internal sealed record ItemList<T>(IReadOnlyList<T> Items);

internal sealed record Paging(int? Offset, int? Limit)
{
    internal int From =>
        Offset is null or >= 0 ? Offset ?? 0 : throw new InvalidInputException("offset must be 0 or more");

    internal int Count =>
        Limit is null or >= 1
            ? Math.Min(Limit ?? 100, 1000)
            : throw new InvalidInputException("limit must be 1 or more");
}

internal static class ApiRoutes
{
    public static void MapApi(this WebApplication app)
    {
        var api = app.MapGroup("/api/v1")
            .WithTags("relpipe")
            .ProducesProblem(400)
            .ProducesProblem(401)
            .ProducesProblem(403)
            .ProducesProblem(429)
            .ProducesProblem(503);
        MapRecords(api);
        MapAlerts(api.MapGroup("/alerts"));
        ComponentRoutes.Map(api.MapGroup("/components/{component}"));
        api.MapGet("/status", (ResultReader results, CancellationToken cancellation) =>
                results.StatusAsync(cancellation)
            )
            .WithSummary("Counts, and whether every result reflects every stored record.");
        api.MapGet("/stock-levels", async (ResultReader results, CancellationToken cancellation) =>
                Listed((await results.LevelsAsync(cancellation)).FindAll(level => level.StockLevel is not null))
            )
            .WithSummary("The latest stock.updated of each component, with its figures kept current.");
        api.MapGet("/components", async (ResultReader results, CancellationToken cancellation) =>
                Listed(await results.ModelsAsync(cancellation))
            )
            .WithSummary("The latest model.updated of each component.");
        api.MapGet("/systems", async (ResultReader results, CancellationToken cancellation) =>
                Listed(await results.SystemsAsync(cancellation))
            )
            .WithSummary("The mission reliability of every system.");
        api.MapGet("/systems/{system}", async (string system, ResultReader results, CancellationToken cancellation) =>
                Found(
                    (await results.SystemsAsync(cancellation)).Find(report => report.System == Unescaped(system)),
                    "There is no such system."
                )
            )
            .WithSummary("One system.");
        api.MapGet("/fleet", async (ResultReader results, CancellationToken cancellation) =>
                Found(await results.FleetAsync(cancellation), "No record has arrived.")
            )
            .WithSummary("The fleet's size and usage profiles.");
        api.MapGet("/events", ([AsParameters] Paging page, ResultReader results, CancellationToken cancellation) =>
                results.EventsAsync(page.From, page.Count, cancellation)
            )
            .WithSummary("The kept events, oldest first.");
        api.MapPost("/reforecast", async (Recomputation recomputation, CancellationToken cancellation) =>
                Started(await recomputation.ForecastAsync(null, cancellation))
            )
            .WithSummary("Forecasts every component again.");
        api.MapPost("/rebuild", async (Recomputation recomputation, CancellationToken cancellation) =>
                Started(await recomputation.RebuildAsync(cancellation))
            )
            .WithSummary("Computes every result afresh from the records.");
    }

    public static Results<Ok<T>, ProblemHttpResult> Found<T>(T? value, string otherwise)
        where T : class => value is null ? TypedResults.Problem(otherwise, statusCode: 404) : TypedResults.Ok(value);

    public static Results<Accepted, ProblemHttpResult> Started(bool isKnown) =>
        isKnown
            ? TypedResults.Accepted("/api/v1/status")
            : TypedResults.Problem("There is no such component.", statusCode: 404);

    /// <summary>Routing decodes everything in a name but the slash.</summary>
    public static string Unescaped(string name) => name.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);

    public static async Task<ReadOnlyMemory<byte>> BodyAsync(HttpRequest request, CancellationToken cancellation)
    {
        var body = new MemoryStream();
        await request.Body.CopyToAsync(body, cancellation);
        return body.Length > 0
            ? body.GetBuffer().AsMemory(0, (int)body.Length)
            : throw new InvalidInputException("The body is empty.");
    }

    private static ItemList<T> Listed<T>(List<T> items) => new(items);

    private static void MapRecords(RouteGroupBuilder api)
    {
        api.MapPost("/records", async (HttpRequest request, Ingestor ingestor, CancellationToken cancellation) =>
                await ingestor.SubmitMessageAsync(await BodyAsync(request, cancellation), "http", cancellation)
            )
            .Needs(Scope.Ingest)
            .Takes<JsonElement>("One record, an array of them, or JSON Lines; see record.schema.json.")
            .ProducesProblem(413)
            .WithSummary("Stores records, and answers once they are durable.");
        api.MapGet(
                "/findings",
                async (
                    [AsParameters] Paging page,
                    string? component,
                    FleetReader reader,
                    CancellationToken cancellation
                ) =>
                {
                    var fleet = (await reader.LatestAsync(cancellation)).Fleet;
                    var findings = fleet.AllFindings(component).ToList();
                    return new Page<Finding>(
                        [.. findings.Skip(page.From).Take(page.Count)],
                        findings.Count,
                        page.From,
                        page.Count
                    );
                }
            )
            .RequireRateLimiting(Hosting.WebHost.Costly)
            .WithSummary("Records that wait, were set aside, or had a value imputed.");
        api.MapGet("/rejects", ([AsParameters] Paging page, ResultReader results, CancellationToken cancellation) =>
                results.RejectsAsync(page.From, page.Count, cancellation)
            )
            .WithSummary("Bad records, newest first.");
        api.MapGet("/rejects/{id:long}/body", async (long id, Store store, CancellationToken cancellation) =>
                await store.ReadAsync(
                    db =>
                        db.Rejects.Where(reject => reject.Id == id)
                            .Select(reject => reject.Body)
                            .FirstOrDefaultAsync(cancellation),
                    cancellation
                )
                    is { } body
                    ? Results.Bytes(body, fileDownloadName: $"reject-{id}")
                    : Results.Problem("There is no such reject.", statusCode: 404)
            )
            .Produces<byte[]>(contentType: "application/octet-stream")
            .WithSummary("A reject's original bytes.");
        api.MapPost("/rejects/replay", (RejectReplay replay, CancellationToken cancellation) =>
                replay.ReplayAllAsync(cancellation)
            )
            .DisableRequestTimeout()
            .WithSummary("Reads every reject again, and stores those that now pass.");
        api.MapPut(
                "/rejects/{id:long}",
                async Task<Results<NoContent, ProblemHttpResult>> (
                    long id,
                    HttpRequest request,
                    Store store,
                    RejectReplay replay,
                    CancellationToken cancellation
                ) =>
                    !await store.ReadAsync(
                        db => db.Rejects.AnyAsync(reject => reject.Id == id, cancellation),
                        cancellation
                    )
                        ? TypedResults.Problem("There is no such reject.", statusCode: 404)
                    : await replay.TryReplaceAsync(id, await BodyAsync(request, cancellation), cancellation)
                        is { } error
                        ? TypedResults.Problem(error, statusCode: 400)
                    : TypedResults.NoContent()
            )
            .Takes<JsonElement>("The corrected record.")
            .WithSummary("Stores a corrected record, and takes the reject off the list.");
    }

    private static void MapAlerts(RouteGroupBuilder alerts)
    {
        alerts
            .MapGet(
                "",
                (
                    [AsParameters] Paging page,
                    [AsParameters] AlertFilter filter,
                    ResultReader results,
                    CancellationToken cancellation
                ) =>
                    filter.State is null or "open" or "acknowledged" or "cleared" or "active"
                        ? results.AlertsAsync(filter, page.From, page.Count, cancellation)
                        : throw new InvalidInputException("state must be open, acknowledged, cleared or active")
            )
            .WithSummary("Alerts, active ones first.");
        alerts
            .MapPost(
                "/{id:guid}/acknowledge",
                async (Guid id, string? by, AlertActions actions, CancellationToken cancellation) =>
                    Found(await actions.AcknowledgeAsync(id, by, cancellation), "There is no such alert.")
            )
            .WithSummary("Marks an alert as seen.");
        alerts
            .MapPost("/{id:guid}/accept", async (Guid id, AlertActions actions, CancellationToken cancellation) =>
                Found(await actions.AcceptAsync(id, cancellation), "There is no such alert.")
            )
            .WithSummary("Accepts the change as the new baseline.");
    }
}
