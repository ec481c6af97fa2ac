using System.Net;
using System.Net.Sockets;
using Npgsql;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>
/// Writes a fixture's two stores from its records, and leaves them busy: with work pending at several stages, alerts,
/// and events waiting for a webhook and, on PostgreSQL, for the broker.
/// </summary>
internal sealed class FixtureWriter(StoreFixture fixture, string? executable, Scratch scratch)
{
    /// <summary>Names the executable of another release, to write that release's format.</summary>
    private const string ExecutableVariable = "RELPIPE_FIXTURE_EXECUTABLE";

    /// <summary>By default so few records would leave no cleaned history in the store.</summary>
    private const string StoreHistories = "Pipeline__RecordsPerCleaning=1";

    /// <param name="name">The fixture's folder; by default the format's own.</param>
    public static async Task RunAsync(int format, string name)
    {
        // Bound but not listening, so it refuses connections as a receiver or a broker does that is down.
        using var down = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        down.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        string[] settings =
        [
            .. Messages.QuickFits,
            StoreHistories,
            .. StoreFixture.WebhookSettings($"http://{down.LocalEndPoint}/"),
        ];

        using var scratch = new Scratch();
        var fixture = new StoreFixture(name == "" ? $"format-{format}" : name);
        var writer = new FixtureWriter(fixture, Environment.GetEnvironmentVariable(ExecutableVariable), scratch);
        await writer.WriteSqliteAsync(settings);
        await writer.WritePostgresAsync([.. settings, $"ConnectionStrings__RabbitMq=amqp://{down.LocalEndPoint}/"]);
        Console.WriteLine($"Wrote {fixture.SqliteFile} and {fixture.PostgresDump}.");
    }

    private static async Task<bool> HasFinishedAsync(WorkerProcess worker, Func<string, bool> isAwaitedStage)
    {
        var status = await worker.GetAsync("status");
        return !status.Items("pending").Any(work => isAwaitedStage(work.Text("stage")));
    }

    private async Task WriteSqliteAsync(string[] settings)
    {
        await FillAsync(settings);
        File.Copy(Path.Combine(scratch["data"], "relpipe.db"), fixture.SqliteFile, overwrite: true);
    }

    private async Task WritePostgresAsync(string[] settings)
    {
        await using var server = new LocalPostgres();
        await server.StartAsync();
        await FillAsync([.. settings, $"ConnectionStrings__Postgres={server.ConnectionString}"]);

        var login = new NpgsqlConnectionStringBuilder(server.ConnectionString);
        var dump = await Child.RunAsync(
            ["pg_dump", "--inserts", "--no-owner", "--no-privileges", login.Database!],
            [
                ("PGHOST", login.Host),
                ("PGPORT", $"{login.Port}"),
                ("PGUSER", login.Username),
                ("PGPASSWORD", login.Password),
            ]
        );

        // Only statements that any client can run, on any version of the server.
        string[] otherLines = ["--", "\\", "SET "];
        var statements = dump.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !otherLines.Any(start => line.StartsWith(start, StringComparison.Ordinal)));
        await File.WriteAllLinesAsync(fixture.PostgresDump, statements);
    }

    private async Task FillAsync(string[] settings)
    {
        await ServeAsync(settings, fixture.Records, fixture.Imports, awaited: stage => stage != "publish");
        await ServeAsync([.. settings, "Pipeline__Roles=refit"], fixture.LateRecords[..1], [], stage =>
            stage == "refit"
        );
        await ServeAsync([.. settings, "Pipeline__Roles=api"], fixture.LateRecords[1..], [], awaited: _ => false);
    }

    /// <summary>Gives a worker some input, and stops it once the awaited stages have nothing left to do.</summary>
    private async Task ServeAsync(string[] settings, string[] records, string[] imports, Func<string, bool> awaited)
    {
        using var worker = new WorkerProcess(settings) { Executable = executable };
        MoveIfThere(scratch["data"], worker.DataFolder);
        worker.Launch();
        await Wait.UntilAsync("the worker", () => HasFinishedAsync(worker, _ => false));

        foreach (var (name, mapping) in fixture.Mappings)
        {
            using var saved = await worker.Http.PutAsync($"/api/v1/mappings/{name}", new StringContent(mapping));
            saved.EnsureSuccessStatusCode();
        }

        await worker.PostAsync("records", string.Join('\n', records));
        await Wait.UntilAsync("the results", () => HasFinishedAsync(worker, awaited));
        foreach (var file in imports)
        {
            await Relpipe.JsonAsync(["import", file, "--url", worker.Url]);
            await Wait.UntilAsync("the import's results", () => HasFinishedAsync(worker, awaited));
        }

        // A clean stop folds SQLite's log into its one file.
        await worker.Process.SignalAsync("TERM");
        await worker.Process.ExitAsync();
        MoveIfThere(worker.DataFolder, scratch["data"]);

        static void MoveIfThere(string from, string to)
        {
            if (Directory.Exists(from))
            {
                Directory.Move(from, to);
            }
        }
    }
}
