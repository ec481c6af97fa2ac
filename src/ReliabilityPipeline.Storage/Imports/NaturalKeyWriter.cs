using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>
/// Gives natural keys to the records that producers and earlier releases stored without them. Only an import needs the
/// keys, so it does this first, and a store that is fed by the bus alone never pays for them.
/// </summary>
internal static class NaturalKeyWriter
{
    /// <summary>Other writers wait for each step.</summary>
    private const int RecordsPerStep = 5000;

    /// <summary>Marks a record that was looked at and has no key.</summary>
    private const long NoKey = 0;

    public static async Task CatchUpAsync(Store store, CancellationToken cancellation)
    {
        var isBehind = await store.ReadAsync(
            db => db.Ledger.AnyAsync(ledger => ledger.KeyedBatch < ledger.Batch, cancellation),
            cancellation
        );
        while (isBehind)
        {
            isBehind = await store.WriteAsync(db => StepAsync(db, cancellation), cancellation);
        }
    }

    /// <summary>Whether there may be more to do.</summary>
    private static async Task<bool> StepAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        const string Sql = """
            UPDATE records SET natural_key = $1
            WHERE id = $2 AND type = $3 AND revision = $4 AND content_hash = $5 AND batch = $6
            """;

        await db.LockLedgerAsync(cancellation);
        var ledger = await db.Ledger.SingleAsync(cancellation);
        var keyedBatch = ledger.KeyedBatch;

        // A producer's readings and lifetimes have no natural key, and are most of a store.
        var rows = await db
            .Records.AsNoTracking()
            .Where(record => record.Batch > keyedBatch && record.NaturalKey == null && !record.IsRetraction)
            .Where(record =>
                (record.Type != UsageRecord.TypeName && record.Type != LifetimeRecord.TypeName)
                || record.Id.StartsWith(RowIdentity.MadeUpPrefix)
            )
            .OrderBy(record => record.Batch)
            .Take(RecordsPerStep)
            .ToListAsync(cancellation);

        var keys = rows.Select(row =>
            new object?[] { KeyOf(row), row.Id, row.Type, row.Revision, row.ContentHash, row.Batch }
        );
        await db.ExecuteForEachAsync(Sql, keys, cancellation);

        var mayHaveMore = rows.Count == RecordsPerStep;
        ledger.KeyedBatch = mayHaveMore ? rows[^1].Batch - 1 : ledger.Batch;
        return mayHaveMore;
    }

    private static long KeyOf(StoredRecord row) =>
        RecordParser.ParseStored(row.Body).Record is { } record ? NaturalKey.Of(record) ?? NoKey : NoKey;
}
