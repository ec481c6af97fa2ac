using System.Data;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Copying;

/// <summary>
/// Copies a whole store into an empty one, of either kind: a backup, a restore, or a move from embedded to PostgreSQL.
/// </summary>
/// <remarks>
/// Every table of the source enters, and leaves with the same keys and batch numbers, so that results keep their
/// lineage and unsent events their ids.
/// </remarks>
public static class StoreCopy
{
    /// <summary>Records are small and are inserted in bulk, so many go at once.</summary>
    private const int RecordsPerWrite = 2000;

    /// <summary>Other rows can hold whole documents, and EF tracks each, so few go at once.</summary>
    private const int RowsPerWrite = 100;

    /// <summary>
    /// The source may be in use; the copy is of one moment, and commits whole or not at all. Returns the number of
    /// records.
    /// </summary>
    public static async Task<long> RunAsync(Store source, Store target, CancellationToken cancellation)
    {
        await target.MigrateAsync(cancellation);
        await using var from = source.Open();
        await using var to = target.Open();
        await using var moment = await OneMomentAsync(from, cancellation);
        await using var transaction = await to.Database.BeginTransactionAsync(cancellation);
        await to.LockLedgerAsync(cancellation);

        var holdsData = await to.Records.AnyAsync(cancellation) || await to.Rejects.AnyAsync(cancellation);
        InvalidInputException.ThrowUnless(
            !holdsData,
            $"the {target.Dialect.Description} holds data already; copy into an empty store"
        );

        await CopyRecordsAsync(from, to, target.Dialect, cancellation);
        await CopyStatementsAsync(from, to, cancellation);
        await ReplaceTableAsync(from.Imports, to, cancellation);
        await ReplaceTableAsync(from.Ledger, to, cancellation);
        await ReplaceTableAsync(from.Rejects, to, cancellation);
        await ReplaceTableAsync(from.Work, to, cancellation);
        await ReplaceTableAsync(from.Settings, to, cancellation);
        await ReplaceTableAsync(from.Results, to, cancellation);
        await ReplaceTableAsync(from.Alerts, to, cancellation);
        await ReplaceTableAsync(from.Outbox, to, cancellation);
        await ReplaceTableAsync(from.Destinations, to, cancellation);
        await target.Dialect.ResumeIdentitiesAsync(to, cancellation);

        await transaction.CommitAsync(cancellation);
        return await to.Ledger.Select(ledger => ledger.Records).SingleAsync(cancellation);
    }

    private static async Task CopyRecordsAsync(
        PipelineDbContext from,
        PipelineDbContext to,
        SqlDialect targetDialect,
        CancellationToken cancellation
    )
    {
        var chunks = from.Records.AsNoTracking().AsAsyncEnumerable().Chunk(RecordsPerWrite);
        await foreach (var chunk in chunks.WithCancellation(cancellation))
        {
            await targetDialect.InsertAsync(to, chunk, cancellation);
        }
    }

    private static async Task CopyStatementsAsync(
        PipelineDbContext from,
        PipelineDbContext to,
        CancellationToken cancellation
    )
    {
        var chunks = from.Statements.AsNoTracking().AsAsyncEnumerable().Chunk(RecordsPerWrite);
        await foreach (var chunk in chunks.WithCancellation(cancellation))
        {
            await RecordHistories.SaveAsync(to, chunk, cancellation);
        }
    }

    private static async Task ReplaceTableAsync<T>(DbSet<T> rows, PipelineDbContext to, CancellationToken cancellation)
        where T : class
    {
        var copies = to.Set<T>();
        await copies.IgnoreQueryFilters().ExecuteDeleteAsync(cancellation);

        var chunks = rows.IgnoreQueryFilters().AsNoTracking().AsAsyncEnumerable().Chunk(RowsPerWrite);
        await foreach (var chunk in chunks.WithCancellation(cancellation))
        {
            copies.AddRange(chunk);
            await to.SaveChangesAsync(cancellation);
            to.ChangeTracker.Clear();
        }
    }

    /// <summary>A read transaction that sees one snapshot and blocks no writer.</summary>
    private static async Task<IAsyncDisposable> OneMomentAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        await db.Database.OpenConnectionAsync(cancellation);
        if (db.Database.GetDbConnection() is SqliteConnection sqlite)
        {
            var deferred = sqlite.BeginTransaction(deferred: true);
            await db.Database.UseTransactionAsync(deferred, cancellation);
            return deferred;
        }

        var transaction = await db.Database.BeginTransactionAsync(IsolationLevel.RepeatableRead, cancellation);
        await db.Database.ExecuteSqlRawAsync("SET LOCAL idle_in_transaction_session_timeout = 0", cancellation);
        return transaction;
    }
}
