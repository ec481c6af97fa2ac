using System.Net;
using Microsoft.EntityFrameworkCore;
using Npgsql;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;

namespace ReliabilityPipeline.PipelineTests.Operations;

/// <summary>PostgreSQL as it is run in production: with a standby, behind a pooler, and from a bare image.</summary>
public sealed class DatabaseTests(TestServers servers)
{
    /// <summary>Only ends a hang.</summary>
    private const int PatienceSeconds = 240;

    private static readonly string[] FirstHalf = Pumps[..(Pumps.Length / 2)];
    private static readonly string[] SecondHalf = Pumps[(Pumps.Length / 2)..];

    [Fact]
    public async Task After_a_failover_the_worker_is_not_ready_and_holds_its_writes_until_the_standby_is_promoted()
    {
        await using var primary = new LocalPostgres();
        await primary.StartAsync();
        await using var standby = primary.Standby();
        await standby.StartAsync();
        var bothHosts = $"{primary.ConnectionString};Host=127.0.0.1:{primary.Port},127.0.0.1:{standby.Port}";
        await using var worker = await EmbeddedAsync(SettingsFor(bothHosts));
        await worker.SendAsync(FirstHalf);
        await UntilReplayedAsync(primary, standby);

        // A command that only reads can use a standby.
        var read = await CommandInProcess.RunAsync(
            ["imports"],
            [$"ConnectionStrings__Postgres={standby.ConnectionString}"]
        );

        await primary.ShutDownAsync();
        var sending = worker.PostAsync("records", string.Join('\n', SecondHalf));
        await UntilLoggedAsync(worker, "Waiting for the database");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await ReadinessAsync(worker));

        await Sql.ScalarAsync(standby.ConnectionString, "SELECT pg_promote()");
        var receipt = await sending;
        await worker.ReadyAsync();
        var status = await worker.IdleAsync();

        Assert.Equal(SecondHalf.Length, receipt.Number("accepted"));
        Assert.Equal(Pumps.Length, status.Number("records"));
        Assert.True(read.ExitCode == 0, read.Errors);
    }

    /// <summary>
    /// Sessions that began while it was read-only stay so, as do those to a primary that was demoted.
    /// </summary>
    [Fact]
    public async Task A_read_only_database_is_not_healthy_and_writes_go_on_when_it_takes_them_again()
    {
        var database = await servers.NewDatabaseAsync();
        var name = new NpgsqlConnectionStringBuilder(database).Database;
        var administration = $"{database};Database=postgres";
        using var worker = await OwnProcessAsync(SettingsFor(database));
        await worker.SendAsync(FirstHalf);

        await Sql.ScalarAsync(administration, $"ALTER DATABASE {name} SET default_transaction_read_only = on");
        await Sql.ScalarAsync(
            administration,
            $"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{name}'"
        );
        await UntilLoggedAsync(worker, "read-only");
        var sending = worker.PostAsync("records", string.Join('\n', SecondHalf));

        Assert.Equal(HttpStatusCode.ServiceUnavailable, await ReadinessAsync(worker));
        Assert.Matches(@"relpipe_store_up(\{.*\})? 0", await worker.MetricsAsync());
        Assert.Equal(FirstHalf.Length, await worker.CountAsync("records"));

        await Sql.ScalarAsync(administration, $"ALTER DATABASE {name} RESET default_transaction_read_only");
        var receipt = await sending;
        await worker.ReadyAsync();

        Assert.Equal(SecondHalf.Length, receipt.Number("accepted"));
    }

    [Fact]
    public async Task Workers_share_a_pgbouncer_that_pools_transactions_and_ride_out_a_restart_behind_it()
    {
        await using var server = new LocalPostgres();
        await server.StartAsync();
        await using var pooler = server.Pooler();
        pooler.ExtraSettings = "pool_mode = transaction\nserver_login_retry = 1\nquery_wait_timeout = 1";
        await pooler.StartAsync();

        // Workers in one process would share their connections if their connection strings were the same.
        var workers = await Task.WhenAll(
            EmbeddedAsync(SettingsFor($"{pooler.ConnectionString};Application Name=first")),
            EmbeddedAsync(SettingsFor($"{pooler.ConnectionString};Application Name=second"))
        );
        await using var first = workers[0];
        await using var second = workers[1];
        await first.SendAsync(FirstHalf);

        // A lock that a session had taken would stay with the pooler's connection, and stop the next migration.
        const string AdvisoryLocks = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'";
        Assert.Equal(0L, await Sql.ScalarAsync(server.ConnectionString, AdvisoryLocks));

        await server.ShutDownAsync();
        var sending = second.PostAsync("records", string.Join('\n', SecondHalf));
        await UntilLoggedAsync(second, "08P01");
        await server.StartAsync();
        await sending;
        var status = await second.IdleAsync();

        Assert.Equal(Pumps.Length, status.Number("records"));
        Assert.Single(await first.ItemsAsync("stock-levels"));
    }

    [Theory]
    [InlineData("", "20s off")]
    [InlineData("Options=-c idle_in_transaction_session_timeout=5min -c jit=on", "5min on")]
    public async Task A_transaction_has_our_settings_unless_the_user_gives_others(string options, string expected)
    {
        const string Query = """
            SELECT current_setting('idle_in_transaction_session_timeout') || ' ' || current_setting('jit') AS "Value"
            """;
        var database = await servers.NewDatabaseAsync();
        using var store = new Store(SqlDialect.Postgres($"{database};{options}"), TimeProvider.System);
        await store.MigrateAsync(Stop);

        var settings = await store.WriteAsync(db => db.Database.SqlQueryRaw<string>(Query).SingleAsync(Stop), Stop);

        Assert.Equal(expected, settings);
    }

    [Theory]
    [InlineData("Host=a", "a:5432")]
    [InlineData("Host=a:6432", "a:6432")]
    [InlineData("Host=a:5433,b:5434", "a:5433, b:5434")]
    [InlineData("Host=a:5433, b;Port=6000", "a:5433, b:6000")]
    [InlineData("Host=::1,[::2]:5433", "[::1]:5432, [::2]:5433")]
    public void Each_host_is_shown_with_its_own_port(string hosts, string shown)
    {
        var dialect = SqlDialect.Postgres($"{hosts};Database=parts;Password=secret");

        Assert.Equal($"PostgreSQL database parts on {shown}", dialect.Description);
    }

    [Fact]
    public async Task A_machine_without_the_kerberos_library_connects_without_complaint()
    {
        // The loader stops at this file, as it would at finding none.
        using var scratch = new Scratch();
        scratch.Write("libgssapi_krb5.so.2", "not a library");
        var database = await servers.NewDatabaseAsync();

        using var run = await Relpipe.RunAsync(
            ["migrate"],
            [$"ConnectionStrings__Postgres={database}", $"LD_LIBRARY_PATH={scratch.Folder}"]
        );

        Assert.Equal("", run.Errors);
        Assert.Equal(0, run.ExitCode);
    }

    [Fact]
    public async Task The_slowest_reports_give_up_on_a_database_that_does_not_answer()
    {
        var database = await servers.NewDatabaseAsync();
        await using var worker = await EmbeddedAsync(
            $"ConnectionStrings__Postgres={database}",
            "Pipeline__Roles=api",
            "Access__RequestSeconds=0.2"
        );
        await using var connection = new NpgsqlConnection(database);
        await connection.OpenAsync(Stop);
        await using var locking = new NpgsqlCommand("BEGIN; LOCK ledger, records, results", connection);
        await locking.ExecuteNonQueryAsync(Stop);
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(PatienceSeconds));

        string[] routes = ["/api/v1/warranty", "/api/v1/warranty/export", "/warranty", "/backtest"];
        var answers = await Task.WhenAll(routes.Select(route => worker.Http.GetAsync(route, patience.Token)));

        Assert.All(answers, answer => Assert.Equal(HttpStatusCode.ServiceUnavailable, answer.StatusCode));
    }

    /// <summary>The worker's requests wait for longer than any outage here lasts.</summary>
    private static string[] SettingsFor(string database) =>
        [$"ConnectionStrings__Postgres={database}", $"Access__RequestSeconds={PatienceSeconds}"];

    private static async Task<HttpStatusCode> ReadinessAsync(ServedWorker worker)
    {
        using var response = await worker.Http.GetAsync("/health/ready", Stop);
        return response.StatusCode;
    }

    private static Task UntilLoggedAsync(ServedWorker worker, string text) =>
        Wait.UntilAsync(text, () => worker.Log.Contains(text, StringComparison.Ordinal));

    private static async Task UntilReplayedAsync(LocalPostgres primary, LocalPostgres standby)
    {
        var written = await Sql.ScalarAsync(primary.ConnectionString, "SELECT pg_current_wal_lsn()::text");
        var hasReplayed = $"SELECT pg_last_wal_replay_lsn() >= '{written}'";
        await Wait.UntilAsync("the standby", async () =>
            await Sql.ScalarAsync(standby.ConnectionString, hasReplayed) is true
        );
    }
}
