using Npgsql;

namespace ReliabilityPipeline.PipelineTests.Stores;

/// <summary>Copies, backups, exports and old stores: the data must come through each whole.</summary>
public sealed class MovingDataTests(TestServers servers) : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_store_in_use_moves_to_postgres_and_is_backed_up_restored_and_rebuilt_whole()
    {
        await using var embedded = await EmbeddedAsync();
        await embedded.SendAsync([.. Pumps, "{bad"]);
        var expected = await embedded.ResultsAsync();
        var postgres = $"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}";

        // The first copy works; a second would overwrite it.
        await CommandInProcess.JsonAsync(["copy", embedded.DataFolder, "postgres"], [postgres]);
        var overwrite = await CommandInProcess.RunAsync(["copy", embedded.DataFolder, "postgres"], [postgres]);
        await using var moved = await EmbeddedAsync(postgres);

        var levelsBefore = await embedded.GetAsync("stock-levels");
        var levelsAfter = await moved.GetAsync("stock-levels");
        Assert.NotEqual(0, overwrite.ExitCode);
        Assert.Equal(levelsBefore.GetRawText(), levelsAfter.GetRawText());

        // The copy takes new messages, and a rebuild gives the same results as a new version.
        await moved.SendAsync(["{worse"]);
        await moved.PostAsync("rebuild");
        await moved.IdleAsync();

        var model = await moved.GetAsync("components/pump/model");
        Assert.Equal(expected, await moved.ResultsAsync());
        Assert.Equal(2, model.Number("version"));

        // And back to an embedded store.
        await using var restored = new WorkerInProcess(QuickFits);
        await CommandInProcess.JsonAsync(["copy", "postgres", restored.DataFolder], [postgres]);
        await restored.StartAsync();
        var status = await restored.IdleAsync();

        Assert.Equal(Pumps.Length, status.Number("records"));
        Assert.Equal(2, status.Number("rejects"));
        Assert.Equal(expected, await restored.ResultsAsync());
    }

    [Fact]
    public async Task A_pg_dump_restores_to_the_same_results()
    {
        const string DumpAndRestore = """
            pg_dump --format=custom --file=relpipe.dump live
            createdb restored
            pg_restore --dbname=restored relpipe.dump
            """;
        await using var server = new LocalPostgres();
        await server.StartAsync();
        var connection = new NpgsqlConnectionStringBuilder(server.ConnectionString);
        await using var worker = await EmbeddedAsync($"ConnectionStrings__Postgres={connection};Database=live");
        await worker.SendAsync(Pumps);

        await Child.RunAsync(
            ["bash", "-ec", DumpAndRestore],
            [
                ("PGHOST", connection.Host),
                ("PGPORT", $"{connection.Port}"),
                ("PGUSER", connection.Username),
                ("PGPASSWORD", connection.Password),
            ],
            _scratch.Folder
        );
        await using var restored = await EmbeddedAsync($"ConnectionStrings__Postgres={connection};Database=restored");
        var receipt = await restored.SendAsync(Pumps);

        Assert.Equal(Pumps.Length, receipt.Number("duplicates"));
        Assert.Equal(await worker.ResultsAsync(), await restored.ResultsAsync());
    }

    [Fact]
    public async Task Monthly_issues_get_one_level_here_and_through_a_service_as_of_the_date_given()
    {
        await using var worker = await EmbeddedAsync();
        var file = _scratch.Write("sales.csv", "Part,2024-01,2024-02,2024-03,2024-04\nwiper,50,50,50,50\n");
        string[] import = ["import", file, "--as-of", "2024-05-03"];

        await CommandInProcess.JsonAsync([.. import, "--url", worker.Url]);
        await worker.IdleAsync();
        var served = Assert.Single(await worker.ItemsAsync("stock-levels"));
        var page = await worker.Http.GetStringAsync("/component?name=wiper", Stop);
        var imported = await CommandInProcess.JsonAsync([.. import, "--data", _scratch["data"]]);

        Assert.StartsWith("2024-05-03", served.Text("asOf"));
        Assert.InRange(served.Number("expectedDemand"), 95, 102);
        Assert.Contains("Issues with no vehicle named", page);
        Assert.DoesNotContain("How the parts fail", page);
        Assert.Empty(served.Items("warnings"));
        Assert.Equal(served.Number("expectedDemand"), imported.Items("items")[0].Number("expectedDemand"));
    }

    [Fact]
    public async Task Files_sent_to_a_service_export_and_import_again_to_the_same_level()
    {
        await using var worker = await EmbeddedAsync();
        var file = _scratch.Write("pumps.jsonl", string.Join('\n', Pumps));
        await CommandInProcess.JsonAsync(["import", file, "--url", worker.Url]);
        await worker.IdleAsync();
        var levels = await worker.ItemsAsync("stock-levels");
        var model = await worker.GetAsync("components/pump/model");

        var recordsFile = await ExportAsync(worker, "records", "xlsx");
        var lifetimesFile = await ExportAsync(worker, "lifetimes", "csv");
        await ExportAsync(worker, "forecasts", "csv");
        var levelsFile = await ExportAsync(worker, "stock-levels", "csv");
        var imported = await CommandInProcess.JsonAsync(["import", recordsFile, "--data", _scratch["data"]], QuickFits);
        var fitted = await CommandInProcess.JsonAsync([
            "fit",
            lifetimesFile,
            "--bootstrap",
            "0",
            "--families",
            "weibull",
        ]);

        Assert.Equal(levels[0].Number("expectedDemand"), imported.Items("items")[0].Number("expectedDemand"));
        Assert.StartsWith($"pump,{levels[0].Number("stockLevel")},", File.ReadAllLines(levelsFile)[1]);
        Assert.Equal(model.Number("failures"), fitted.Number("failures"));
    }

    /// <summary>
    /// Each folder in Fixtures holds the messages and the stores of one format version, and is never changed once
    /// released.
    /// </summary>
    [Theory]
    [InlineData("format-1", "sqlite")]
    [InlineData("format-1", "postgres")]
    public async Task A_released_store_opens_whole_and_knows_its_messages(string format, string kind)
    {
        var fixture = new StoreFixture(format);
        var messages = fixture.Records;
        await using var worker = kind == "postgres" ? await WorkerOnPostgresAsync(fixture) : WorkerOnSqlite(fixture);

        await worker.StartAsync();
        var receipt = await worker.SendAsync(messages);

        Assert.Equal(0, receipt.Number("accepted"));
        Assert.Equal(messages.Length - 1, receipt.Number("duplicates"));
        Assert.Equal(1, await worker.CountAsync("rejects"));

        var model = await worker.GetAsync("components/pump/model?version=1");
        var forecast = await worker.GetAsync("components/pump/forecast?version=1");
        var alerts = await worker.ItemsAsync("alerts?component=pump");
        Assert.Equal(3, model.Number("failures"));
        Assert.Equal(60, forecast.Number("horizonDays"));
        Assert.Equal("stock-out-risk", alerts[0].Text("kind"));

        await worker.PostAsync("reforecast");
        await worker.IdleAsync();

        Assert.Single(await worker.ItemsAsync("systems"));
    }

    private static WorkerInProcess WorkerOnSqlite(StoreFixture fixture)
    {
        // An empty connection string means the embedded store.
        var worker = new WorkerInProcess([.. QuickFits, "ConnectionStrings__Postgres="]);
        fixture.CopyTo(worker.DataFolder);
        return worker;
    }

    private async Task<WorkerInProcess> WorkerOnPostgresAsync(StoreFixture fixture)
    {
        var database = await servers.NewDatabaseAsync();
        await fixture.RestoreAsync(database);
        return new WorkerInProcess([.. QuickFits, $"ConnectionStrings__Postgres={database}"]);
    }

    /// <summary>Asserts that the export succeeds, and returns the path of its file.</summary>
    private async Task<string> ExportAsync(ServedWorker worker, string kind, string extension)
    {
        var file = _scratch[$"{kind}.{extension}"];
        var export = await CommandInProcess.RunAsync(["export", kind, "--data", worker.DataFolder, "--output", file]);
        Assert.True(export.ExitCode == 0, export.Errors);
        return file;
    }
}
