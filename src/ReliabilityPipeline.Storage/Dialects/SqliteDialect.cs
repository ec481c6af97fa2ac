using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Storage.Dialects;

/// <summary>A file in write-ahead mode, in which SQLite's default is to sync every commit to disk.</summary>
internal sealed class SqliteDialect(string folder) : SqlDialect
{
    private readonly string _path = Path.GetFullPath(Path.Combine(folder, "relpipe.db"));

    public override string Description => $"SQLite file {_path}";

    public override bool IsMissing => !File.Exists(_path);

    internal override async Task MigrateAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        Directory.CreateDirectory(folder);
        await using var guard = await LockFileAsync(cancellation);

        // EF's lock is a row, which a killed process leaves behind for ever. The file lock has ended with any such process.
        await db.Database.ExecuteSqlRawAsync(
            """PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS "__EFMigrationsLock";""",
            cancellation
        );
        if ((await db.Database.GetPendingMigrationsAsync(cancellation)).Any())
        {
            await db.Database.MigrateAsync(cancellation);
        }
    }

    internal override async Task<List<KnownVersion>> FindVersionsAsync(
        PipelineDbContext db,
        string[] ids,
        CancellationToken cancellation
    )
    {
        await using var command = Command(
            db,
            "SELECT type, id, revision, is_retraction, content_hash FROM records WHERE id IN (SELECT value FROM json_each($ids))"
        );
        command.Parameters.AddWithValue("$ids", System.Text.Json.JsonSerializer.Serialize(ids));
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
        string[] names = [.. RecordColumns.Split(", ").Select(column => "$" + column)];
        await using var command = Command(
            db,
            $"INSERT INTO records ({RecordColumns}) VALUES ({string.Join(", ", names)})"
        );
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
            ];
            for (var i = 0; i < values.Length; i++)
            {
                command.Parameters[i].Value = values[i] ?? DBNull.Value;
            }

            await command.ExecuteNonQueryAsync(cancellation);
        }
    }

    private protected override DbContextOptionsBuilder Configure(DbContextOptionsBuilder builder) =>
        builder.UseSqlite(new SqliteConnectionStringBuilder { DataSource = _path }.ConnectionString, options =>
            options.MigrationsAssembly("ReliabilityPipeline.Migrations.Sqlite")
        );

    private static SqliteCommand Command(PipelineDbContext db, string sql) =>
        new(
            sql,
            (SqliteConnection)db.Database.GetDbConnection(),
            (SqliteTransaction?)db.Database.CurrentTransaction?.GetDbTransaction()
        );

    private async Task<FileStream> LockFileAsync(CancellationToken cancellation)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return new FileStream(_path + ".lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (attempt < 6000 && File.Exists(_path + ".lock"))
            {
                await Task.Delay(100, cancellation);
            }
        }
    }
}
