using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Imports;

namespace ReliabilityPipeline.App.Queries;

/// <summary>Reads the list of imports.</summary>
internal static class ImportListings
{
    /// <summary>Newest first.</summary>
    public static Task<Page<ImportView>> ImportsAsync(
        this Store store,
        int offset,
        int limit,
        CancellationToken cancellation
    ) =>
        store.ReadAsync(
            async db =>
            {
                var newestFirst = db.Imports.OrderByDescending(import => import.Id);
                var items = await newestFirst.Skip(offset).Take(limit).Views().ToListAsync(cancellation);
                return new Page<ImportView>(items, await db.Imports.CountAsync(cancellation), offset, limit);
            },
            cancellation
        );
}
