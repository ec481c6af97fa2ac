using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Importing;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Worker.Ingestion;
using static ReliabilityPipeline.App.Api.RequestsAndAnswers;

namespace ReliabilityPipeline.App.Api;

/// <summary>The routes that make, list and undo imports.</summary>
internal static class ImportRoutes
{
    private const string NoSuchImport = "There is no such import.";

    public static void Map(RouteGroupBuilder imports)
    {
        imports.MapGet("", ListAsync).WithSummary("Imports, newest first, with what became of their rows.");
        imports.MapGet("/{id:long}", OneAsync).WithSummary("One import.");
        imports
            .MapPost("/{id:long}/undo", UndoAsync)
            .Needs(Scope.Ingest)
            .WithRequestTimeout(ImportRun.RequestTimeout)
            .WithSummary("Takes an import back, as if its file had never come.");
        imports
            .MapGet("/context", ContextAsync)
            .Needs(Scope.Ingest)
            .WithRequestTimeout(ImportRun.RequestTimeout)
            .WithSummary("What files are read against: remembered mappings and, with the read scope, declarations.");
        imports
            .MapPost("/undo", UndoSeveralAsync)
            .Needs(Scope.Ingest)
            .WithRequestTimeout(ImportRun.RequestTimeout)
            .WithSummary("Takes several imports back, all or none.");
        imports
            .MapPost("/runs/{run:guid}", CommitAsync)
            .Needs(Scope.Ingest)
            .WithRequestTimeout(ImportRun.RequestTimeout)
            .WithSummary("Stores all the parts of a run together. Asking again changes nothing.");
        imports
            .MapPut("/runs/{run:guid}/parts/{number:int}", StageAsync)
            .Needs(Scope.Ingest)
            .Takes<JsonElement>("The file's name and some of its rows, as 'relpipe import --url' sends them.")
            .ProducesProblem(StatusCodes.Status413PayloadTooLarge)
            .WithRequestTimeout(ImportRun.RequestTimeout)
            .WithSummary("Keeps one part of a run until the run is stored. Sending it again changes nothing.");
    }

    private static Task<Page<ImportView>> ListAsync(
        [AsParameters] Paging page,
        Store store,
        CancellationToken cancellation
    ) => store.ImportsAsync(page.From, page.Count, cancellation);

    private static async Task<Results<Ok<ImportView>, ProblemHttpResult>> OneAsync(
        long id,
        Store store,
        CancellationToken cancellation
    ) => Found(await FindAsync(id, store, cancellation), NoSuchImport);

    private static async Task<Results<Ok<UndoReport>, ProblemHttpResult>> UndoAsync(
        long id,
        Actor by,
        Store store,
        Importer importer,
        CancellationToken cancellation
    )
    {
        if (await FindAsync(id, store, cancellation) is null)
        {
            return NotFound(NoSuchImport);
        }

        var reports = await importer.UndoAsync([id], by, cancellation);
        return TypedResults.Ok(reports.Single(report => report.Import == id));
    }

    private static Task<ImportContext> ContextAsync(HttpContext context, Store store, CancellationToken cancellation) =>
        ImportContext.ReadAsync(store, withDeclarations: context.User.Holds(Scope.Read), cancellation);

    private static Task<List<UndoReport>> UndoSeveralAsync(
        [FromQuery] long[] import,
        Actor by,
        Importer importer,
        CancellationToken cancellation
    ) => importer.UndoAsync(import, by, cancellation);

    private static async Task<int> StageAsync(
        Guid run,
        int number,
        Actor by,
        HttpRequest request,
        ImportWriter writer,
        CancellationToken cancellation
    )
    {
        var body = (await BodyAsync(request, cancellation)).ToArray();
        var part = PartOf(run, by, body);
        await writer.StageAsync(run, number, body, cancellation);
        return part.Items.Count;
    }

    private static async Task<List<ImportReceipt>> CommitAsync(
        Guid run,
        int parts,
        Actor by,
        HttpContext context,
        Importer importer,
        CancellationToken cancellation
    )
    {
        var receipts = await importer.CommitAsync(run, parts, body => PartOf(run, by, body), cancellation);

        // The changes quote stored values.
        return context.User.Holds(Scope.Read)
            ? receipts
            : receipts.ConvertAll(receipt => receipt with { Changes = [] });
    }

    private static ImportPart PartOf(Guid run, Actor by, byte[] body) =>
        JsonFile.Parse<ImportPartBody>(body, "the body").ToPart(run, by);

    private static Task<ImportView?> FindAsync(long id, Store store, CancellationToken cancellation) =>
        store.ReadAsync(
            db => db.Imports.Where(import => import.Id == id).Views().SingleOrDefaultAsync(cancellation),
            cancellation
        );
}
