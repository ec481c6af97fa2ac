using System.Data;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Migrations;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Copying;

/// <summary>
/// Copies a whole store into an empty one, of either kind: a backup, a restore, or a move from embedded to PostgreSQL.
/// </summary>
/// <remarks>
/// Every table of the source enters, and leaves with the same keys and batch numbers, so that results keep their
/// lineage and unsent events their ids. The source is not migrated, and a new target gets its format, so the release
/// that wrote a store can open its backup.
/// </remarks>
public static class StoreCopy
{
    /// <summary>
    /// The source may be in use; the copy is of one moment, and commits whole or not at all. Returns the number of
    /// records.
    /// </summary>
    public static async Task<long> RunAsync(Store source, Store target, CancellationToken cancellation)
    {
        var format = await source.FormatAsync(cancellation)
            ?? throw new InvalidInputException($"there is no store in the {source.Dialect.Description}");

        await using var to = target.Open();
        if (await target.FormatAsync(cancellation) is { } prepared)
        {
            await RequireEmptyAsync(to, target, cancellation);
            if (prepared != format && !format.IsNewest)
            {
                using var upgraded = await UpgradedCopy.OfAsync(source, cancellation);
                return await RunAsync(upgraded.Store, target, cancellation);
            }
        }

        await target.MigrateAsync(cancellation, upTo: format);

        await using var from = source.Open();
        await using var moment = await OneMomentAsync(from, cancellation);
        await using var transaction = await to.Database.BeginTransactionAsync(cancellation);
        await to.LockLedgerAsync(cancellation);
        await RequireEmptyAsync(to, target, cancellation);

        foreach (var table in TablesOf(format, to))
        {
            await new TableCopy(table).RunAsync(from, to, target.Dialect, cancellation);
        }

        await transaction.CommitAsync(cancellation);
        return await to.Ledger.Select(ledger => ledger.Records).SingleAsync(cancellation);
    }

    private static async Task RequireEmptyAsync(PipelineDbContext db, Store store, CancellationToken cancellation)
    {
        var holdsData =
            await db.Records.AnyAsync(cancellation) || await db.Rejects.IgnoreQueryFilters().AnyAsync(cancellation);
        InvalidInputException.ThrowUnless(
            !holdsData,
            $"the {store.Dialect.Description} holds data already; copy into an empty store"
        );
    }

    /// <summary>As that format's migration describes them, since today's entities may have more columns.</summary>
    private static IEnumerable<IReadOnlyEntityType> TablesOf(StoreFormat format, PipelineDbContext db)
    {
        var migrations = db.GetService<IMigrationsAssembly>();
        var migration = migrations.CreateMigration(
            migrations.Migrations[format.MigrationIn(db)],
            db.Database.ProviderName!
        );

        return ((IReadOnlyModel)migration.TargetModel).GetEntityTypes();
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
