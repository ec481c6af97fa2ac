using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Worker.Ingestion;
using static ReliabilityPipeline.App.Api.RequestsAndAnswers;

namespace ReliabilityPipeline.App.Api;

/// <summary>The routes that take records in, and show or mend those that could not be used.</summary>
internal static class RecordRoutes
{
    private const string NoSuchReject = "There is no such reject.";

    public static void Map(RouteGroupBuilder api)
    {
        api.MapPost("/records", SubmitAsync)
            .Needs(Scope.Ingest)
            .Takes<JsonElement>(
                "One record, an array of them, or JSON Lines; see record.schema.json. With a mapping, the producer's own JSON."
            )
            .ProducesProblem(StatusCodes.Status413PayloadTooLarge)
            .WithSummary("Stores records, and answers once they are durable.");
        api.MapGet("/findings", FindingsAsync)
            .RequireRateLimiting(RateLimits.Costly)
            .WithSummary("Records that wait, were set aside, or had a value imputed.");
        api.MapGet("/rejects", RejectsAsync).WithSummary("Bad records, newest first.");
        api.MapGet("/rejects/{id:long}/body", RejectBodyAsync)
            .Produces<byte[]>(contentType: "application/octet-stream")
            .WithSummary("A reject's original bytes.");
        api.MapPost("/rejects/replay", ReplayAsync)
            .DisableRequestTimeout()
            .WithSummary("Reads every reject again, and stores those that now pass.");
        api.MapPut("/rejects/{id:long}", CorrectAsync)
            .Takes<JsonElement>("The corrected record.")
            .WithSummary("Stores a corrected record, and takes the reject off the list.");
    }

    private static async Task<Results<Ok<Receipt>, ProblemHttpResult>> SubmitAsync(
        string? mapping,
        HttpRequest request,
        Actor by,
        Ingestor ingestor,
        StoredMappings mappings,
        CancellationToken cancellation
    )
    {
        if (mapping is not null && await mappings.FindAsync(mapping, cancellation) is null)
        {
            return NotFound(MappingRoutes.NoSuchMapping);
        }

        var body = await BodyAsync(request, cancellation);
        var source = mapping is null ? "http" : StoredMappings.SourceOf(mapping);
        return TypedResults.Ok(await ingestor.SubmitMessageAsync(body, source, cancellation, by));
    }

    private static async Task<FindingsPage> FindingsAsync(
        [AsParameters] Paging page,
        string? component,
        FleetReader reader,
        CancellationToken cancellation
    )
    {
        var latest = await reader.LatestAsync(cancellation);
        return FindingsPage.Of(latest.Fleet, component, page.From, page.Count, cancellation);
    }

    private static Task<Page<RejectView>> RejectsAsync(
        [AsParameters] Paging page,
        ResultReader results,
        CancellationToken cancellation
    ) => results.RejectsAsync(page.From, page.Count, cancellation);

    private static async Task<IResult> RejectBodyAsync(long id, Store store, CancellationToken cancellation)
    {
        var body = await store.ReadAsync(db => db.RejectBodyAsync(id, cancellation), cancellation);
        return body is null ? NotFound(NoSuchReject) : Results.Bytes(body, fileDownloadName: $"reject-{id}");
    }

    private static Task<ReplayReport> ReplayAsync(RejectReplay replay, CancellationToken cancellation) =>
        replay.ReplayAllAsync(cancellation);

    private static async Task<Results<NoContent, ProblemHttpResult>> CorrectAsync(
        long id,
        HttpRequest request,
        Actor by,
        Store store,
        RejectReplay replay,
        CancellationToken cancellation
    )
    {
        var exists = await store.ReadAsync(
            db => db.Rejects.AnyAsync(reject => reject.Id == id, cancellation),
            cancellation
        );
        if (!exists)
        {
            return NotFound(NoSuchReject);
        }

        var corrected = await BodyAsync(request, cancellation);
        var error = await replay.TryReplaceAsync(id, corrected, by, cancellation);
        if (error is not null)
        {
            return TypedResults.Problem(error, statusCode: StatusCodes.Status400BadRequest);
        }

        return TypedResults.NoContent();
    }
}
