using System.Data;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Storage;

/// <summary>Copies a whole store into an empty one, of either kind: a backup, a restore, or a move from embedded to PostgreSQL.</summary>
public static class StoreCopy
{
    private const int RowsPerWrite = 2000;

    /// <summary>The source may be in use; the copy is of one moment, and commits whole or not at all. Returns the number of records.</summary>
    public static async Task<long> RunAsync(Store source, Store target, CancellationToken cancellation)
    {
        await target.MigrateAsync(cancellation);
        await using var from = source.Open();
        await using var to = target.Open();
        await using var moment = await OneMomentAsync(from, cancellation);
        await using var transaction = await to.Database.BeginTransactionAsync(cancellation);
        await to.LockLedgerAsync(cancellation);
        InvalidInputException.ThrowUnless(
            !await to.Records.AnyAsync(cancellation) && !await to.Rejects.AnyAsync(cancellation),
            $"the {target.Dialect.Description} holds data already; copy into an empty store"
        );
        await foreach (
            var records in from
                .Records.AsNoTracking()
                .AsAsyncEnumerable()
                .Chunk(RowsPerWrite)
                .WithCancellation(cancellation)
        )
        {
            await target.Dialect.InsertAsync(to, records, cancellation);
        }

        await CopyAsync(from.Ledger, to.Ledger);
        await CopyAsync(from.Rejects, to.Rejects);
        await CopyAsync(from.Work, to.Work);
        await CopyAsync(from.Settings, to.Settings);
        await CopyAsync(from.Results, to.Results);
        await CopyAsync(from.Alerts, to.Alerts);
        await CopyAsync(from.Outbox, to.Outbox);
        await target.Dialect.ResumeIdentitiesAsync(to, cancellation);
        await transaction.CommitAsync(cancellation);
        return await to.Ledger.Select(ledger => ledger.Records).SingleAsync(cancellation);

        async Task CopyAsync<T>(DbSet<T> rows, DbSet<T> copies)
            where T : class
        {
            await copies.ExecuteDeleteAsync(cancellation);
            await foreach (
                var chunk in rows.AsNoTracking().AsAsyncEnumerable().Chunk(100).WithCancellation(cancellation)
            )
            {
                copies.AddRange(chunk);
                await to.SaveChangesAsync(cancellation);
                to.ChangeTracker.Clear();
            }
        }
    }

    /// <summary>A read transaction that sees one snapshot and blocks no writer.</summary>
    private static async Task<IAsyncDisposable> OneMomentAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        await db.Database.OpenConnectionAsync(cancellation);
        if (db.Database.GetDbConnection() is Microsoft.Data.Sqlite.SqliteConnection sqlite)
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
