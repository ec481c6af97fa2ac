using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;
using NpgsqlTypes;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Storage.Dialects;

internal sealed class PostgresDialect(string connectionString) : SqlDialect
{
    private const long MigrationLock = 0x72656C70697065;
    private readonly NpgsqlConnectionStringBuilder _connection = Parse(connectionString);

    public override string Description =>
        $"PostgreSQL database {_connection.Database} on {_connection.Host}:{_connection.Port}";

    internal override async Task MigrateAsync(PipelineDbContext db, CancellationToken cancellation)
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

        // EF's own lock is on its history table, so it cannot guard the creation of that table. This lock ends with its connection.
        await using var guard = new NpgsqlConnection(
            new NpgsqlConnectionStringBuilder(_connection.ConnectionString)
            {
                Pooling = false,
                CommandTimeout = 0,
            }.ConnectionString
        );
        await guard.OpenAsync(cancellation);
        await using var command = new NpgsqlCommand($"SELECT pg_advisory_lock({MigrationLock})", guard);
        await command.ExecuteNonQueryAsync(cancellation);
        await db.Database.MigrateAsync(cancellation);
    }

    internal override async Task<List<KnownVersion>> FindVersionsAsync(
        PipelineDbContext db,
        string[] ids,
        CancellationToken cancellation
    )
    {
        // OFFSET 0 keeps one index probe an id; the statistics of a table that is filling fast would suggest scanning it.
        await using var command = new NpgsqlCommand(
            "SELECT r.* FROM unnest($1) AS wanted(id), LATERAL (SELECT type, id, revision, is_retraction, content_hash FROM records WHERE id = wanted.id OFFSET 0) AS r",
            Connection(db)
        );
        command.Parameters.Add(new NpgsqlParameter<string[]> { TypedValue = ids });
        var versions = new List<KnownVersion>();
        await ReadVersionsAsync(command, versions, cancellation);
        return versions;
    }

    internal override async Task InsertAsync(
        PipelineDbContext db,
        IReadOnlyList<StoredRecord> records,
        CancellationToken cancellation
    )
    {
        await using var copy = await Connection(db)
            .BeginBinaryImportAsync($"COPY records ({RecordColumns}) FROM STDIN (FORMAT BINARY)", cancellation);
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
        }

        await copy.CompleteAsync(cancellation);
    }

    internal override Task ResumeIdentitiesAsync(PipelineDbContext db, CancellationToken cancellation) =>
        db.Database.ExecuteSqlRawAsync(
            """
            SELECT setval(pg_get_serial_sequence('rejects', 'id'), (SELECT coalesce(max(id), 0) + 1 FROM rejects), false);
            SELECT setval(pg_get_serial_sequence('outbox', 'id'), (SELECT coalesce(max(id), 0) + 1 FROM outbox), false);
            """,
            cancellation
        );

    private protected override DbContextOptionsBuilder Configure(DbContextOptionsBuilder builder) =>
        builder.UseNpgsql(_connection.ConnectionString, options =>
            options.MigrationsAssembly("ReliabilityPipeline.Migrations.Postgres")
        );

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
                builder.CommandTimeout = 300;
            }

            // A frozen worker must not hold its locks for ever; the server ends its transaction, and it starts over when it wakes.
            // On a table that is filling fast, the server's JIT would compile every batch's lookup. The user's options come last, and win.
            builder.Options = $"-c idle_in_transaction_session_timeout=20s -c jit=off {builder.Options}";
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
