using System.Globalization;
using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Importing;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Worker.Ingestion;

namespace ReliabilityPipeline.App.Pages.Dashboard.Imports;

/// <summary>The addresses of the pages that upload files, and list and undo imports.</summary>
internal static class ImportPages
{
    public static void Map(RouteGroupBuilder pages)
    {
        pages.MapGet("/upload", () => HtmlDocument.Of<UploadPage, UploadView>(new UploadView())).Needs(Scope.Ingest);
        pages
            .MapPost("/upload", SubmitAsync)
            .Needs(Scope.Ingest)
            .RequireRateLimiting(RateLimits.Costly)
            .WithRequestTimeout(ImportRun.RequestTimeout);

        pages.MapGet("/imports", ListAsync);
        pages.MapPost("/imports/undo", UndoAsync).Needs(Scope.Ingest).WithRequestTimeout(ImportRun.RequestTimeout);
    }

    private static async Task<IResult> SubmitAsync(
        HttpRequest request,
        Actor by,
        Store store,
        ImportWriter writer,
        Importer importer,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        using var submission = new UploadSubmission(by, store, writer, importer, results);
        return HtmlDocument.Of<UploadPage, UploadView>(await submission.HandleAsync(request, cancellation));
    }

    private static async Task<IResult> ListAsync(
        [AsParameters] Paging page,
        Store store,
        CancellationToken cancellation
    ) => HtmlDocument.Of<ImportsPage, ImportsView>(await ImportsView.LoadAsync(store, page.From, cancellation));

    private static async Task<IResult> UndoAsync(
        HttpRequest request,
        Actor by,
        Importer importer,
        CancellationToken cancellation
    )
    {
        try
        {
            var form = await request.PostedFormAsync(cancellation);
            await importer.UndoAsync(
                [.. form["import"].SelectMany(numbers => numbers!.Split(',')).Select(NumberOf)],
                by,
                cancellation
            );
            return Results.LocalRedirect(Links.Imports(offset: 0));
        }
        catch (InvalidInputException refused)
        {
            var view = new ImportsView([], Pager: null) { Error = refused.Message };
            return HtmlDocument.Of<ImportsPage, ImportsView>(view, StatusCodes.Status400BadRequest);
        }
    }

    private static long NumberOf(string? text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new InvalidInputException("An import is named by its number.");
}
