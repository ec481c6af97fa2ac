using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>An import, with what became of its rows when it was made.</summary>
/// <param name="Run">Shared by the files of one command or upload.</param>
public sealed record ImportView(
    long Id,
    Guid Run,
    string File,
    DateTime ImportedAt,
    ImportState State,
    long New,
    long Changed,
    long Unchanged,
    long Rejected,
    DateTime? UndoneAt,
    string? ImportedBy
);

/// <summary>Finds imports, and the mappings that they remember.</summary>
public static class ImportQueries
{
    /// <summary>A mapping worked if no more than one row in this many was rejected.</summary>
    private const int RowsPerToleratedReject = 5;

    public static IQueryable<ImportView> Views(this IQueryable<StoredImport> imports) =>
        imports.Select(import => new ImportView(
            import.Id,
            import.Run,
            import.File,
            import.ImportedAt,
            import.State,
            import.New,
            import.Changed,
            import.Unchanged,
            import.Rejected,
            import.UndoneAt,
            import.ImportedBy
        ));

    /// <summary>For each set of headings, that of the newest import that worked and still stands.</summary>
    public static async Task<List<RememberedMapping>> MappingsAsync(
        this PipelineDbContext db,
        CancellationToken cancellation
    )
    {
        var worked = await db
            .Imports.Where(import => import.Mappings != null && import.State == ImportState.Done)
            .Where(import =>
                import.Rejected * RowsPerToleratedReject
                <= import.New + import.Changed + import.Unchanged + import.Rejected
            )
            .GroupBy(import => import.Mappings!)
            .Select(same => new { Json = same.Key, Newest = same.Max(import => import.Id) })
            .ToListAsync(cancellation);

        var mappings = worked.SelectMany(import =>
            PipelineJson
                .Read<RememberedMapping[]>(import.Json)
                .Select(mapping => mapping with { Import = import.Newest })
        );
        return [.. mappings.OrderByDescending(mapping => mapping.Import).DistinctBy(mapping => mapping.Headings)];
    }
}
