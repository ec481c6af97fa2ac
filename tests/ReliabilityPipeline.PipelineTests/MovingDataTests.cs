using Npgsql;

namespace ReliabilityPipeline.PipelineTests;

public sealed class MovingDataTests(TestServers servers) : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_store_in_use_moves_to_postgres_and_is_backed_up_restored_and_rebuilt_whole()
    {
        using var embedded = await EmbeddedAsync();
        await embedded.SendAsync([.. Pumps, "{bad"]);
        var (expected, postgres) = (
            await embedded.ResultsAsync(),
            $"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}"
        );
        await Relpipe.JsonAsync(["copy", embedded.DataFolder, "postgres"], [postgres]);
        using var overwrite = await Relpipe.RunAsync(["copy", embedded.DataFolder, "postgres"], [postgres]);
        Assert.NotEqual(0, overwrite.ExitCode);

        using var moved = await EmbeddedAsync(postgres);
        Assert.Equal($"{await embedded.GetAsync("stock-levels")}", $"{await moved.GetAsync("stock-levels")}");
        await moved.SendAsync(["{worse"]);
        await moved.PostAsync("rebuild");
        await moved.IdleAsync();
        Assert.Equal(
            (expected, 2),
            (await moved.ResultsAsync(), (await moved.GetAsync("components/pump/model")).Number("version"))
        );

        using var restored = new WorkerProcess(QuickFits);
        await Relpipe.JsonAsync(["copy", "postgres", restored.DataFolder], [postgres]);
        var status = await (await restored.StartAsync()).IdleAsync();
        Assert.Equal(
            (Pumps.Length, 2, expected),
            (status.Number("records"), status.Number("rejects"), await restored.ResultsAsync())
        );
    }

    [Fact]
    public async Task A_pg_dump_restores_to_the_same_results()
    {
        await using var server = new LocalPostgres();
        await server.StartAsync();
        var connection = new NpgsqlConnectionStringBuilder(server.ConnectionString);
        using var worker = await EmbeddedAsync($"ConnectionStrings__Postgres={connection};Database=live");
        await worker.SendAsync(Pumps);
        await Child.RunAsync(
            [
                "bash",
                "-ec",
                "pg_dump --format=custom --file=relpipe.dump live; createdb restored; pg_restore --dbname=restored relpipe.dump",
            ],
            [
                ("PGHOST", connection.Host),
                ("PGPORT", $"{connection.Port}"),
                ("PGUSER", connection.Username),
                ("PGPASSWORD", connection.Password),
            ],
            _scratch.Folder
        );
        using var restored = await EmbeddedAsync($"ConnectionStrings__Postgres={connection};Database=restored");
        Assert.Equal(Pumps.Length, (await restored.SendAsync(Pumps)).Number("duplicates"));
        Assert.Equal(await worker.ResultsAsync(), await restored.ResultsAsync());
    }

    [Fact]
    public async Task Files_sent_to_a_service_export_and_import_again_to_the_same_level()
    {
        using var worker = await EmbeddedAsync();
        await Relpipe.JsonAsync([
            "import",
            _scratch.Write("pumps.jsonl", string.Join('\n', Pumps)),
            "--url",
            worker.Url,
        ]);
        await worker.IdleAsync();
        foreach (var kind in new[] { "records", "lifetimes", "forecasts", "stock-levels" })
        {
            using var export = await Relpipe.RunAsync([
                "export",
                kind,
                "--data",
                worker.DataFolder,
                "--output",
                _scratch[$"{kind}.{(kind == "records" ? "xlsx" : "csv")}"],
            ]);
            Assert.True(export.ExitCode == 0, export.Errors);
        }

        var (level, again) = (
            (await worker.ItemsAsync("stock-levels"))[0],
            (
                await Relpipe.JsonAsync(["import", _scratch["records.xlsx"], "--data", _scratch["data"]], QuickFits)
            ).GetProperty("items")[0]
        );
        Assert.Equal(level.Number("expectedDemand"), again.Number("expectedDemand"));
        Assert.StartsWith($"pump,{level.Number("stockLevel")},", File.ReadAllLines(_scratch["stock-levels.csv"])[1]);
        Assert.Equal(
            (await worker.GetAsync("components/pump/model")).Number("failures"),
            (
                await Relpipe.JsonAsync(["fit", _scratch["lifetimes.csv"], "--bootstrap", "0", "--families", "weibull"])
            ).Number("failures")
        );
    }

    /// <summary>Each folder in Fixtures holds the messages and the stores of one format version, and is never changed once released.</summary>
    [Theory]
    [InlineData("format-1", "sqlite")]
    [InlineData("format-1", "postgres")]
    public async Task A_released_store_opens_whole_and_knows_its_messages(string format, string kind)
    {
        string Fixture(string name) => Repository.PathOf($"tests/Fixtures/{format}/{name}");
        var (database, messages) = (
            kind == "postgres" ? await servers.NewDatabaseAsync() : null,
            File.ReadAllLines(Fixture("records.jsonl"))
        );
        using var worker = new WorkerProcess([.. QuickFits, $"ConnectionStrings__Postgres={database}"]);
        if (database is null)
        {
            File.Copy(
                Fixture("relpipe.db"),
                Path.Combine(Directory.CreateDirectory(worker.DataFolder).FullName, "relpipe.db")
            );
        }
        else
        {
            await Sql.ScalarAsync(
                $"{database};Database=postgres",
                $"CREATE DATABASE {new NpgsqlConnectionStringBuilder(database).Database}"
            );
            await Sql.ScalarAsync(database, File.ReadAllText(Fixture("postgres.sql")));
        }

        var receipt = await (await worker.StartAsync()).SendAsync(messages);
        Assert.Equal(
            (0, messages.Length - 1, 1),
            (
                receipt.Number("accepted"),
                receipt.Number("duplicates"),
                (await worker.GetAsync("status")).Number("rejects")
            )
        );
        Assert.Equal(3, (await worker.GetAsync("components/pump/model?version=1")).Number("failures"));
        Assert.Equal(60, (await worker.GetAsync("components/pump/forecast?version=1")).Number("horizonDays"));
        Assert.Equal("stock-out-risk", (await worker.ItemsAsync("alerts?component=pump"))[0].Text("kind"));
        await worker.PostAsync("reforecast");
        await worker.IdleAsync();
        Assert.Single(await worker.ItemsAsync("systems"));
    }
}
