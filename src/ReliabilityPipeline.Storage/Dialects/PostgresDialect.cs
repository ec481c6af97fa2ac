using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;
using NpgsqlTypes;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Dialects;

/// <summary>A PostgreSQL database, which any number of workers can share.</summary>
internal sealed class PostgresDialect(string connectionString) : SqlDialect
{
    /// <summary>The key of an advisory lock: "relpipe" in ASCII.</summary>
    private const long MigrationLock = 0x72656C70697065;

    /// <summary>Another worker may be migrating a large store, so nothing limits the wait.</summary>
    private static readonly string AwaitMigrationLock = $"""
        SET LOCAL idle_in_transaction_session_timeout = 0;
        SELECT pg_advisory_xact_lock({MigrationLock})
        """;

    private readonly PostgresConnections _connections = PostgresConnections.To(connectionString);

    public override string Description => _connections.Description;

    public override bool IsShared => true;

    internal override async Task MigrateAsync(PipelineDbContext db, string upTo, CancellationToken cancellation)
    {
        await CreateIfMissingAsync(db, cancellation);

        // EF's own lock is on its history table, so it cannot guard the creation of that table. This lock ends with its
        // transaction, even behind a pooler.
        await using var guard = await _connections.Source.OpenConnectionAsync(cancellation);
        await using var transaction = await guard.BeginTransactionAsync(cancellation);
        await using var command = new NpgsqlCommand(AwaitMigrationLock, guard) { CommandTimeout = 0 };
        await command.ExecuteNonQueryAsync(cancellation);

        // A store that is up to date is not written to, so a standby can be read.
        var pending = await db.Database.GetPendingMigrationsAsync(cancellation);
        if (pending.Contains(upTo))
        {
            await db.Database.MigrateAsync(upTo, cancellation);
        }

        await DefineViewsAsync(
            db,
            new PostgresJson(),
            (name, query) => $"CREATE OR REPLACE VIEW {name} AS {query}",
            cancellation
        );
    }

    internal override Task PrepareTransactionAsync(PipelineDbContext db, CancellationToken cancellation) =>
        _connections.TransactionSettings is { Length: > 0 } settings
            ? db.Database.ExecuteSqlRawAsync(settings, cancellation)
            : Task.CompletedTask;

    /// <summary>It changes no row and waits for no writer, but a read-only session refuses it.</summary>
    internal override Task ProbeAsync(PipelineDbContext db, CancellationToken cancellation) =>
        db.Database.ExecuteSqlRawAsync("UPDATE ledger SET batch = batch WHERE FALSE", cancellation);

    internal override void DropConnections() => _connections.Source.Clear();

    internal override async Task<List<StoredVersion>> FindVersionsAsync(
        PipelineDbContext db,
        string[] ids,
        CancellationToken cancellation
    )
    {
        // OFFSET 0 keeps one index probe an id; the statistics of a table that is filling fast would suggest scanning
        // it.
        const string Sql = $"""
            SELECT r.*
            FROM unnest($1) AS wanted(id), LATERAL (
                SELECT {VersionColumns} FROM records WHERE id = wanted.id AND NOT is_withdrawn OFFSET 0
            ) AS r
            """;

        await using var command = new NpgsqlCommand(Sql, Connection(db));
        command.Parameters.Add(new NpgsqlParameter<string[]> { TypedValue = ids });
        return await ReadVersionsAsync(command, cancellation);
    }

    internal override async Task InsertAsync(
        PipelineDbContext db,
        IReadOnlyList<StoredRecord> records,
        CancellationToken cancellation
    )
    {
        const string Sql = $"COPY records ({RecordColumns}) FROM STDIN (FORMAT BINARY)";

        await using var copy = await Connection(db).BeginBinaryImportAsync(Sql, cancellation);
        foreach (var record in records)
        {
            copy.StartRow();
            copy.Write(record.Type, NpgsqlDbType.Text);
            copy.Write(record.Id, NpgsqlDbType.Text);
            copy.Write(record.Revision, NpgsqlDbType.Integer);
            copy.Write(record.ContentHash, NpgsqlDbType.Bigint);
            copy.Write(record.IsRetraction, NpgsqlDbType.Boolean);
            copy.Write(record.Batch, NpgsqlDbType.Bigint);
            copy.Write(record.SupersededIn, NpgsqlDbType.Bigint);
            copy.Write(record.Vehicle, NpgsqlDbType.Text);
            copy.Write(record.Body, NpgsqlDbType.Bytea);
            copy.Write(record.NaturalKey, NpgsqlDbType.Bigint);
            copy.Write(record.IsImported, NpgsqlDbType.Boolean);
            copy.Write(record.IsMerged, NpgsqlDbType.Boolean);
            copy.Write(record.IsWithdrawn, NpgsqlDbType.Boolean);
        }

        await copy.CompleteAsync(cancellation);
    }

    internal override async Task InsertRowsAsync(
        PipelineDbContext db,
        string table,
        (string Name, string Type)[] columns,
        List<object?[]> rows,
        CancellationToken cancellation
    )
    {
        var sql =
            $"COPY {table} ({string.Join(", ", columns.Select(column => column.Name))}) FROM STDIN (FORMAT BINARY)";
        await using var copy = await Connection(db).BeginBinaryImportAsync(sql, cancellation);
        foreach (var row in rows)
        {
            copy.StartRow();
            foreach (var (value, column) in row.Zip(columns))
            {
                copy.Write(value, column.Type);
            }
        }

        await copy.CompleteAsync(cancellation);
    }

    internal override Task ResumeIdentityAsync(
        PipelineDbContext db,
        string table,
        string column,
        CancellationToken cancellation
    )
    {
        var next = $"(SELECT coalesce(max({column}), 0) + 1 FROM {table})";
        var sql = $"SELECT setval(pg_get_serial_sequence('{table}', '{column}'), {next}, false)";

        return db.Database.ExecuteSqlRawAsync(sql, cancellation);
    }

    internal override Task PreferIndexesAsync(PipelineDbContext db, CancellationToken cancellation) =>
        db.Database.ExecuteSqlRawAsync("SET LOCAL enable_seqscan = off", cancellation);

    internal override Task AllowPausesAsync(PipelineDbContext db, CancellationToken cancellation) =>
        db.Database.ExecuteSqlRawAsync("SET LOCAL idle_in_transaction_session_timeout = '5min'", cancellation);

    private protected override DbCommand VehicleRecordsCommand(
        PipelineDbContext db,
        Dictionary<string, long> after,
        long batch
    )
    {
        const string Sql = """
            SELECT wanted.vehicle, r.body FROM unnest($1, $2) AS wanted(vehicle, after),
                LATERAL (SELECT body FROM records
                    WHERE vehicle = wanted.vehicle AND batch > wanted.after AND batch + 0 <= $3
                        AND coalesce(superseded_in > $3, TRUE) AND NOT is_retraction OFFSET 0) AS r
            """;
        var command = new NpgsqlCommand(Sql, Connection(db));
        command.Parameters.Add(new NpgsqlParameter<string[]> { TypedValue = [.. after.Keys] });
        command.Parameters.Add(new NpgsqlParameter<long[]> { TypedValue = [.. after.Values] });
        command.Parameters.Add(new NpgsqlParameter<long> { TypedValue = batch });
        return command;
    }

    private protected override void Configure(DbContextOptionsBuilder builder) =>
        builder.UseNpgsql(_connections.Source, options =>
            options.MigrationsAssembly("ReliabilityPipeline.Migrations.Postgres")
        );

    private static async Task CreateIfMissingAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        var creator = db.GetService<IRelationalDatabaseCreator>();
        try
        {
            if (!await creator.ExistsAsync(cancellation))
            {
                await creator.CreateAsync(cancellation);
            }
        }
        catch (PostgresException race)
            when (race.SqlState is PostgresErrorCodes.DuplicateDatabase or PostgresErrorCodes.UniqueViolation)
        {
            // Another worker created it first.
        }
    }

    private static NpgsqlConnection Connection(PipelineDbContext db) => (NpgsqlConnection)db.Database.GetDbConnection();
}
