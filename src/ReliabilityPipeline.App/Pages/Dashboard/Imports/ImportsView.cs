using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Imports;

namespace ReliabilityPipeline.App.Pages.Dashboard.Imports;

/// <summary>One import in the list.</summary>
public sealed record ImportLine(long Number, string File, string Facts, string Counts, bool IsUndone, string? By)
{
    /// <summary>On the first line of an upload of several standing imports: their numbers, between commas.</summary>
    public string? WholeUpload { get; init; }
}

/// <summary>A page of imports, newest first.</summary>
public sealed record ImportsView(IReadOnlyList<ImportLine> Lines, PagerView? Pager)
{
    private const int LinesShown = 50;

    public string? Error { get; init; }

    internal static async Task<ImportsView> LoadAsync(Store store, int offset, CancellationToken cancellation)
    {
        var page = await store.ImportsAsync(offset, LinesShown, cancellation);
        Guid[] runs = [.. page.Items.Select(import => import.Run).Distinct()];
        var standing = await store.ReadAsync(
            db =>
                db.Imports.Where(import =>
                        EF.Parameter(runs).Contains(import.Run) && import.State != ImportState.Undone
                    )
                    .Views()
                    .ToListAsync(cancellation),
            cancellation
        );
        var uploads = standing
            .GroupBy(import => import.Run, import => import.Id)
            .Where(run => run.Count() > 1)
            .ToDictionary(run => run.Max(), run => string.Join(',', run.Order()));
        return new ImportsView(
            [
                .. page.Items.Select(import =>
                    LineOf(import) with
                    {
                        WholeUpload = uploads.GetValueOrDefault(import.Id),
                    }
                ),
            ],
            PagerView.Of(page, offset, LinesShown, Links.Imports)
        );
    }

    private static ImportLine LineOf(ImportView import) =>
        new(
            import.Id,
            import.File,
            $"Import {import.Id} · {ImportWords.Time(import.ImportedAt)} UTC · {ImportWords.State(import)}"
                + (import.ImportedBy is { } name ? $" · imported by {name}" : ""),
            ImportWords.Counts(import.New, import.Changed, import.Unchanged, import.Rejected),
            import.State == ImportState.Undone,
            import.ImportedBy
        );
}
