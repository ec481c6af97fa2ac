using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;
using NpgsqlTypes;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.Storage.Dialects;

/// <summary>A PostgreSQL database, which any number of workers can share.</summary>
internal sealed class PostgresDialect(string connectionString) : SqlDialect
{
    /// <summary>The key of an advisory lock: "relpipe" in ASCII.</summary>
    private const long MigrationLock = 0x72656C70697065;

    /// <summary>Unless the user sets one. Npgsql's own 30 s is little for a statement over a large store.</summary>
    private const int CommandTimeoutSeconds = 300;

    /// <summary>
    /// A frozen worker must not hold its locks for ever; the server ends its transaction, and it starts over when it
    /// wakes.
    /// </summary>
    private const string EndIdleTransactions = "-c idle_in_transaction_session_timeout=20s";

    /// <summary>On a table that is filling fast, the server's JIT would compile every batch's lookup.</summary>
    private const string NoJit = "-c jit=off";

    private readonly NpgsqlConnectionStringBuilder _connection = Parse(connectionString);

    public override string Description =>
        $"PostgreSQL database {_connection.Database} on {_connection.Host}:{_connection.Port}";

    internal override async Task MigrateAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        await CreateIfMissingAsync(db, cancellation);

        // EF's own lock is on its history table, so it cannot guard the creation of that table. This lock ends with its
        // connection.
        var unpooled = new NpgsqlConnectionStringBuilder(_connection.ConnectionString)
        {
            Pooling = false,
            CommandTimeout = 0,
        };
        await using var guard = new NpgsqlConnection(unpooled.ConnectionString);
        await guard.OpenAsync(cancellation);
        await using var command = new NpgsqlCommand($"SELECT pg_advisory_lock({MigrationLock})", guard);
        await command.ExecuteNonQueryAsync(cancellation);

        await db.Database.MigrateAsync(cancellation);
    }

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

    internal override Task ResumeIdentitiesAsync(PipelineDbContext db, CancellationToken cancellation) =>
        db.Database.ExecuteSqlRawAsync(
            """
            SELECT setval(
                pg_get_serial_sequence('rejects', 'id'), (SELECT coalesce(max(id), 0) + 1 FROM rejects), false);
            SELECT setval(
                pg_get_serial_sequence('outbox', 'id'), (SELECT coalesce(max(id), 0) + 1 FROM outbox), false);
            """,
            cancellation
        );

    internal override Task PreferIndexesAsync(PipelineDbContext db, CancellationToken cancellation) =>
        db.Database.ExecuteSqlRawAsync("SET LOCAL enable_seqscan = off", cancellation);

    private protected override void Configure(DbContextOptionsBuilder builder) =>
        builder.UseNpgsql(_connection.ConnectionString, options =>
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

    private static NpgsqlConnectionStringBuilder Parse(string connectionString)
    {
        try
        {
            var builder = new NpgsqlConnectionStringBuilder(connectionString);
            if (string.IsNullOrEmpty(builder.Host))
            {
                throw new ArgumentException("no host", nameof(connectionString));
            }

            builder.ApplicationName ??= "relpipe";
            if (!builder.ShouldSerialize("Command Timeout"))
            {
                builder.CommandTimeout = CommandTimeoutSeconds;
            }

            // The user's options come last, and win.
            builder.Options = $"{EndIdleTransactions} {NoJit} {builder.Options}";
            return builder;
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException)
        {
            // The library's message may quote the password.
            throw new Statistics.InvalidInputException(
                "ConnectionStrings__Postgres must have the form Host=…;Port=…;Database=…;Username=…;Password=…"
            );
        }
    }
}
