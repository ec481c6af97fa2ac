using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Records.Messages;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Ingestion;
using static ReliabilityPipeline.App.Api.RequestsAndAnswers;

namespace ReliabilityPipeline.App.Api;

/// <summary>What a mapping makes of a message.</summary>
internal sealed record MappingTrial(IReadOnlyList<JsonElement> Records, IReadOnlyList<string> Problems);

/// <summary>The routes that keep and try the mappings for producers' own JSON.</summary>
internal static class MappingRoutes
{
    public const string NoSuchMapping = "There is no such mapping; /api/v1/mappings lists them.";

    /// <summary>A trial's answer is for a person to read.</summary>
    private const int MostTried = 1000;

    public static void Map(RouteGroupBuilder mappings)
    {
        mappings.WithMetadata(new RequestSizeLimitAttribute(Limits.RecordBytes));
        mappings.MapGet("", ListAsync).WithSummary("The names of the stored mappings.");
        mappings.MapGet("/{name}", OneAsync).Produces<JsonElement>().WithSummary("A mapping, as it was saved.");
        mappings
            .MapPut("/{name}", SaveAsync)
            .Takes<JsonElement>("A mapping file.")
            .WithSummary("Stores a mapping, in place of any of that name.");
        mappings.MapDelete("/{name}", DeleteAsync).WithSummary("Deletes a mapping. The records that it made stay.");
        mappings
            .MapPost("/{name}/try", TryAsync)
            .Needs(Scope.Ingest)
            .Takes<JsonElement>("A producer's message.")
            .WithSummary("The first records that the mapping makes of a message. Stores nothing.");
    }

    private static async Task<Page<string>> ListAsync(
        [AsParameters] Paging page,
        StoredMappings mappings,
        CancellationToken cancellation
    ) => page.PageOrAll(await mappings.NamesAsync(cancellation));

    private static async Task<IResult> OneAsync(string name, StoredMappings mappings, CancellationToken cancellation) =>
        await mappings.TextAsync(name, cancellation) is { } json
            ? Results.Text(json, "application/json")
            : NotFound(NoSuchMapping);

    private static async Task<NoContent> SaveAsync(
        string name,
        HttpRequest request,
        Actor by,
        StoredMappings mappings,
        CancellationToken cancellation
    )
    {
        using var reader = new StreamReader(request.Body);
        await mappings.SaveAsync(name, await reader.ReadToEndAsync(cancellation), by, cancellation);
        return TypedResults.NoContent();
    }

    private static async Task<Results<NoContent, ProblemHttpResult>> DeleteAsync(
        string name,
        Actor by,
        StoredMappings mappings,
        CancellationToken cancellation
    )
    {
        if (await mappings.TextAsync(name, cancellation) is null)
        {
            return NotFound(NoSuchMapping);
        }

        await mappings.DeleteAsync(name, by, cancellation);
        return TypedResults.NoContent();
    }

    private static async Task<Results<Ok<MappingTrial>, ProblemHttpResult>> TryAsync(
        string name,
        HttpRequest request,
        StoredMappings mappings,
        CancellationToken cancellation
    )
    {
        if (await mappings.FindAsync(name, cancellation) is not { } mapping)
        {
            return NotFound(NoSuchMapping);
        }

        var pieces = MessagePiece.AllOf(await BodyAsync(request, cancellation), mapping.Apply);
        var made = pieces.SelectMany(piece => piece.Parse()).Take(MostTried).ToList();
        var records = made.Where(one => one.Record is not null).Select(one => JsonElement.Parse(one.Bytes.Span));
        var problems = made.Where(one => one.Record is null).Select(one => $"line {one.Line}: {one.Error}");

        return TypedResults.Ok(new MappingTrial([.. records], [.. problems]));
    }
}
