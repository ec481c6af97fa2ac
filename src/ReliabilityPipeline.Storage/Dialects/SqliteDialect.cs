using System.Data.Common;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Dialects;

/// <summary>A file in write-ahead mode, in which SQLite's default is to sync every commit to disk.</summary>
internal sealed class SqliteDialect(string folder) : SqlDialect
{
    // Another process may be migrating a large store, so its lock is awaited for ten minutes in all.
    private const int LockRetries = 6000;
    private static readonly TimeSpan LockRetryDelay = TimeSpan.FromMilliseconds(100);

    /// <summary>Less than this holds no batch of records.</summary>
    private const long LeastRoomBytes = 1 << 20;

    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly string _path = Path.GetFullPath(Path.Combine(folder, "relpipe.db"));

    public override string Description => $"SQLite file {_path}";

    public override bool IsMissing => !File.Exists(_path);

    internal override bool HasRoom => new DriveInfo(Path.GetDirectoryName(_path)!).AvailableFreeSpace >= LeastRoomBytes;

    internal override async Task MigrateAsync(PipelineDbContext db, string upTo, CancellationToken cancellation)
    {
        Directory.CreateDirectory(folder);
        await using var guard = await LockFileAsync(cancellation);
        CreateIfMissing();

        // EF's lock is a row, which a killed process leaves behind for ever. The file lock has ended with any such
        // process.
        await db.Database.ExecuteSqlRawAsync(
            """PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS "__EFMigrationsLock";""",
            cancellation
        );

        var pending = await db.Database.GetPendingMigrationsAsync(cancellation);
        if (pending.Contains(upTo))
        {
            KeepPrivate();

            // A migration may make a table anew, which SQLite refuses while a view uses it.
            var dropViews = string.Concat(new ReportViews(new SqliteJson()).QueriesByName.Keys.Select(DropView));
            await db.Database.ExecuteSqlRawAsync(dropViews, cancellation);
            await db.Database.MigrateAsync(upTo, cancellation);
        }

        await DefineViewsAsync(
            db,
            new SqliteJson(),
            (name, query) => $"{DropView(name)} CREATE VIEW {name} AS {query}",
            cancellation
        );
    }

    internal override async Task<List<StoredVersion>> FindVersionsAsync(
        PipelineDbContext db,
        string[] ids,
        CancellationToken cancellation
    )
    {
        const string Sql = $"""
            SELECT {VersionColumns}
            FROM records
            WHERE id IN (SELECT value FROM json_each($ids)) AND NOT is_withdrawn
            """;

        await using var command = Command(db, Sql);
        command.Parameters.AddWithValue("$ids", JsonSerializer.Serialize(ids));
        return await ReadVersionsAsync(command, cancellation);
    }

    internal override async Task InsertAsync(
        PipelineDbContext db,
        IReadOnlyList<StoredRecord> records,
        CancellationToken cancellation
    )
    {
        string[] names = [.. RecordColumns.Split(", ").Select(column => "$" + column)];
        var sql = $"INSERT INTO records ({RecordColumns}) VALUES ({string.Join(", ", names)})";
        await using var command = Command(db, sql);
        command.Parameters.AddRange(names.Select(name => new SqliteParameter(name, null)));

        foreach (var record in records)
        {
            object?[] values =
            [
                record.Type,
                record.Id,
                record.Revision,
                record.ContentHash,
                record.IsRetraction,
                record.Batch,
                record.SupersededIn,
                record.Vehicle,
                record.Body,
                record.NaturalKey,
                record.IsImported,
                record.IsMerged,
                record.IsWithdrawn,
            ];
            for (var i = 0; i < values.Length; i++)
            {
                command.Parameters[i].Value = values[i] ?? DBNull.Value;
            }

            await command.ExecuteNonQueryAsync(cancellation);
        }
    }

    private protected override DbCommand VehicleRecordsCommand(
        PipelineDbContext db,
        Dictionary<string, long> after,
        long batch
    )
    {
        const string Sql = """
            SELECT wanted.key, r.body FROM json_each($after) AS wanted
                CROSS JOIN records AS r ON r.vehicle = wanted.key AND r.batch > wanted.value
            WHERE r.batch + 0 <= $batch AND coalesce(r.superseded_in > $batch, TRUE) AND NOT r.is_retraction
            """;
        var command = Command(db, Sql);
        command.Parameters.AddWithValue("$after", JsonSerializer.Serialize(after));
        command.Parameters.AddWithValue("$batch", batch);
        return command;
    }

    private protected override void Configure(DbContextOptionsBuilder builder)
    {
        var connection = new SqliteConnectionStringBuilder { DataSource = _path };
        builder.UseSqlite(connection.ConnectionString, options =>
            options.MigrationsAssembly("ReliabilityPipeline.Migrations.Sqlite")
        );
    }

    private static string DropView(string name) => $"DROP VIEW IF EXISTS {name};";

    /// <summary>A command within the context's transaction.</summary>
    private static SqliteCommand Command(PipelineDbContext db, string sql)
    {
        var connection = (SqliteConnection)db.Database.GetDbConnection();
        var transaction = (SqliteTransaction?)db.Database.CurrentTransaction?.GetDbTransaction();
        return new SqliteCommand(sql, connection, transaction);
    }

    /// <summary>Left to SQLite, anyone could open the new file and keep it open. Its log takes the file's mode.</summary>
    private void CreateIfMissing()
    {
        if (IsMissing && !OperatingSystem.IsWindows())
        {
            var options = new FileStreamOptions
            {
                Mode = FileMode.CreateNew,
                Access = FileAccess.Write,
                UnixCreateMode = OwnerOnly,
            };
            File.Open(_path, options).Dispose();
        }
    }

    /// <summary>Earlier releases left the file open to all. Access that is given to a group alone was meant.</summary>
    private void KeepPrivate()
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        foreach (var file in new[] { _path, $"{_path}-wal", $"{_path}-shm" }.Where(File.Exists))
        {
            var mode = File.GetUnixFileMode(file);
            if (mode.HasFlag(UnixFileMode.OtherRead))
            {
                File.SetUnixFileMode(file, OwnerOnly);
            }
        }
    }

    private async Task<FileStream> LockFileAsync(CancellationToken cancellation)
    {
        var lockPath = _path + ".lock";
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (attempt < LockRetries && File.Exists(lockPath))
            {
                await Task.Delay(LockRetryDelay, cancellation);
            }
        }
    }
}
