using System.Data.Common;
using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Dialects;

/// <summary>All that differs between PostgreSQL and SQLite, apart from their migrations.</summary>
/// <remarks>
/// A connection string or a folder enters. Out come the options of a context, and the few operations that have no
/// common form: migrating, inserting in bulk, and looking up the versions under many ids.
/// </remarks>
public abstract class SqlDialect
{
    private protected const string RecordColumns =
        "type, id, revision, content_hash, is_retraction, batch, superseded_in, vehicle, body, "
        + "natural_key, is_imported, is_merged, is_withdrawn";

    private protected const string VersionColumns =
        "type, id, revision, is_retraction, content_hash, is_imported, is_merged";

    private const string ViewsKey = "report-views";

    private protected SqlDialect() { }

    /// <summary>For people: where the data are, without any secret.</summary>
    public abstract string Description { get; }

    /// <summary>An embedded store whose file does not exist yet.</summary>
    public virtual bool IsMissing => false;

    /// <summary>A store on a server, which processes on other machines may be using.</summary>
    public virtual bool IsShared => false;

    /// <summary>False if the store's disk is known to be full.</summary>
    internal virtual bool HasRoom => true;

    public static SqlDialect Postgres(string connectionString) => new PostgresDialect(connectionString);

    public static SqlDialect Sqlite(string folder) => new SqliteDialect(folder);

    public DbContextOptions<PipelineDbContext> Options()
    {
        var builder = new DbContextOptionsBuilder<PipelineDbContext>();
        Configure(builder);
        builder.UseSnakeCaseNamingConvention();
        return builder.Options;
    }

    /// <summary>Safe when several processes start at once.</summary>
    internal abstract Task MigrateAsync(PipelineDbContext db, string upTo, CancellationToken cancellation);

    /// <summary>Runs first in every transaction that writes.</summary>
    internal virtual Task PrepareTransactionAsync(PipelineDbContext db, CancellationToken cancellation) =>
        Task.CompletedTask;

    /// <summary>Fails if the database cannot be worked on.</summary>
    internal virtual Task ProbeAsync(PipelineDbContext db, CancellationToken cancellation) =>
        db.Ledger.AnyAsync(cancellation);

    /// <summary>Makes the next work connect afresh.</summary>
    internal virtual void DropConnections() { }

    /// <summary>Every version under these ids that is not withdrawn, of any type, without its body.</summary>
    internal abstract Task<List<StoredVersion>> FindVersionsAsync(
        PipelineDbContext db,
        string[] ids,
        CancellationToken cancellation
    );

    /// <summary>The bodies of the records in force at a batch, by vehicle.</summary>
    /// <param name="after">By vehicle, the batch after which its records are wanted.</param>
    internal async Task<ILookup<string, byte[]>> VehicleRecordsAsync(
        PipelineDbContext db,
        Dictionary<string, long> after,
        long batch,
        CancellationToken cancellation
    )
    {
        await db.Database.OpenConnectionAsync(cancellation);
        await using var command = VehicleRecordsCommand(db, after, batch);
        await using var reader = await command.ExecuteReaderAsync(cancellation);

        var rows = new List<(string Vehicle, byte[] Body)>();
        while (await reader.ReadAsync(cancellation))
        {
            rows.Add((reader.GetString(0), (byte[])reader.GetValue(1)));
        }

        return rows.ToLookup(row => row.Vehicle, row => row.Body);
    }

    internal abstract Task InsertAsync(
        PipelineDbContext db,
        IReadOnlyList<StoredRecord> records,
        CancellationToken cancellation
    );

    /// <summary>Adds rows to any table, within the caller's transaction.</summary>
    /// <param name="columns">With their types, as this database names them.</param>
    internal virtual Task InsertRowsAsync(
        PipelineDbContext db,
        string table,
        (string Name, string Type)[] columns,
        List<object?[]> rows,
        CancellationToken cancellation
    )
    {
        var places = string.Join(", ", columns.Select((_, index) => $"${index + 1}"));
        var names = string.Join(", ", columns.Select(column => column.Name));

        return db.ExecuteForEachAsync($"INSERT INTO {table} ({names}) VALUES ({places})", rows, cancellation);
    }

    /// <summary>Makes an identity column continue after rows that were copied in with their ids.</summary>
    internal virtual Task ResumeIdentityAsync(
        PipelineDbContext db,
        string table,
        string column,
        CancellationToken cancellation
    ) => Task.CompletedTask;

    /// <summary>
    /// For the rest of the transaction, in which many single rows are looked up in tables that fill fast.
    /// </summary>
    internal virtual Task PreferIndexesAsync(PipelineDbContext db, CancellationToken cancellation) =>
        Task.CompletedTask;

    private protected abstract void Configure(DbContextOptionsBuilder builder);

    /// <summary>It gives a vehicle and a body a row, by one probe of the index for each vehicle.</summary>
    private protected abstract DbCommand VehicleRecordsCommand(
        PipelineDbContext db,
        Dictionary<string, long> after,
        long batch
    );

    /// <summary>Call it under the migration's lock. A store whose views are current is not written to.</summary>
    /// <param name="define">Gives the statements that put a query in place under a name.</param>
    private protected static async Task DefineViewsAsync(
        PipelineDbContext db,
        JsonSql json,
        Func<string, string, string> define,
        CancellationToken cancellation
    )
    {
        if ((await db.Database.GetPendingMigrationsAsync(cancellation)).Any())
        {
            return;
        }

        var sql = string.Join(";\n", new ReportViews(json).QueriesByName.Select(view => define(view.Key, view.Value)));
        var digest = Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes(db.Database.GetMigrations().Last() + sql))
        );
        var note =
            $"INSERT INTO settings (key, value) VALUES ('{ViewsKey}', '{digest}') ON CONFLICT (key) DO UPDATE SET value = excluded.value";
        var isNoted = $"SELECT key FROM settings WHERE key = '{ViewsKey}' AND value = '{digest}'";

        if (await db.Database.SqlQueryRaw<string>(isNoted).ToListAsync(cancellation) is [])
        {
            var statements = $"{sql};\n{note}";
            await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
            await db.Database.ExecuteSqlRawAsync(statements, cancellation);
            await transaction.CommitAsync(cancellation);
        }
    }

    /// <summary>Runs a query for the <see cref="VersionColumns"/>.</summary>
    private protected static async Task<List<StoredVersion>> ReadVersionsAsync(
        DbCommand command,
        CancellationToken cancellation
    )
    {
        var versions = new List<StoredVersion>();
        await using var reader = await command.ExecuteReaderAsync(cancellation);
        while (await reader.ReadAsync(cancellation))
        {
            var type = reader.GetString(0);
            var id = reader.GetString(1);
            var version = new RecordVersion(
                Revision: reader.GetInt32(2),
                IsRetraction: reader.GetBoolean(3),
                ContentHash: reader.GetInt64(4)
            );
            var row = new VersionKey(type, id, version);
            versions.Add(
                new StoredVersion(row, version, IsImported: reader.GetBoolean(5), IsMerged: reader.GetBoolean(6))
            );
        }

        return versions;
    }

    /// <summary>Lets the transaction wait for a file's next rows, longer than a worker's may stand idle.</summary>
    internal virtual Task AllowPausesAsync(PipelineDbContext db, CancellationToken cancellation) => Task.CompletedTask;
}
