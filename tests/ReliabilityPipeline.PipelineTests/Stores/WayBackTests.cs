using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;

namespace ReliabilityPipeline.PipelineTests.Stores;

/// <summary>A command that only reads leaves an earlier release's store fit for that release.</summary>
public sealed class WayBackTests(TestServers servers) : IDisposable
{
    private static readonly StoreFixture Released = new("format-2");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Commands_that_only_read_give_their_answers_and_migrate_nothing(bool onPostgres)
    {
        var (dialect, settings) = await ReleasedStoreAsync(onPostgres);
        var before = await MigrationsAsync(dialect);
        var file = _scratch.Write("more.jsonl", Pumps[1]);
        string[][] commands =
        [
            ["export", "records"],
            ["imports"],
            ["orders"],
            ["findings"],
            ["report"],
            ["plan"],
            ["import", file, "--dry-run"],
        ];

        foreach (var command in commands)
        {
            var result = await CommandInProcess.RunAsync(command, [.. QuickFits, .. settings], folder: _scratch.Folder);

            Assert.True(result.ExitCode == 0, $"{command[0]}: {result.Errors}");
            Assert.Equal(before, await MigrationsAsync(dialect));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_backup_keeps_the_format_of_its_source_and_can_be_restored_into_a_newer_store(bool onPostgres)
    {
        var (dialect, settings) = await ReleasedStoreAsync(onPostgres);
        var before = await MigrationsAsync(dialect);
        var backup = _scratch["backup"];

        await CommandInProcess.JsonAsync(
            ["copy", onPostgres ? "postgres" : _scratch["relpipe-data"], backup],
            settings
        );

        Assert.Equal(before, await MigrationsAsync(dialect));
        Assert.Equal(before, await MigrationsAsync(SqlDialect.Sqlite(backup)));

        string[] newer = [$"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}"];
        await CommandInProcess.JsonAsync(["migrate"], newer);
        await CommandInProcess.JsonAsync(["copy", backup, "postgres"], newer);
        await CommandInProcess.RunAsync(["migrate"], settings, folder: _scratch.Folder);

        var original = await CommandInProcess.RunAsync(["export", "records"], settings, folder: _scratch.Folder);
        var restored = await CommandInProcess.RunAsync(["export", "records"], newer);
        Assert.Contains("warranty", original.Output);
        Assert.Equal(original.Output, restored.Output);
    }

    [Fact]
    public async Task A_command_that_only_reads_makes_no_database_of_a_mistyped_name()
    {
        var result = await CommandInProcess.RunAsync(
            ["orders"],
            [$"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}"]
        );

        Assert.Equal(2, result.ExitCode);
    }

    private async Task<(SqlDialect Dialect, string[] Settings)> ReleasedStoreAsync(bool onPostgres)
    {
        if (!onPostgres)
        {
            Released.CopyTo(_scratch["relpipe-data"]);
            return (SqlDialect.Sqlite(_scratch["relpipe-data"]), []);
        }

        var database = await servers.NewDatabaseAsync();
        await Released.RestoreAsync(database);
        return (SqlDialect.Postgres(database), [$"ConnectionStrings__Postgres={database}"]);
    }

    /// <summary>Their names, without the times that differ between the two databases.</summary>
    private static async Task<string[]> MigrationsAsync(SqlDialect dialect)
    {
        using var store = new Store(dialect, TimeProvider.System);
        var applied = await store.ReadAsync(db => db.Database.GetAppliedMigrationsAsync(Stop), Stop);

        return [.. applied.Select(id => id.Split('_')[1])];
    }
}
