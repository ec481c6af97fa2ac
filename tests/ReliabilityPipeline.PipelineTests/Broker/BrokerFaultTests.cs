using System.Collections.Concurrent;
using Npgsql;
using ReliabilityPipeline.PipelineTests.Operations;

namespace ReliabilityPipeline.PipelineTests.Broker;

/// <summary>What a worker does and shows when a real broker, or what comes through it, stands in its way.</summary>
public sealed class BrokerFaultTests(TestServers servers, OwnBroker broker) : IClassFixture<OwnBroker>, IAsyncLifetime
{
    private const string StalledSeconds = "relpipe_broker_stalled_seconds";
    private const string SoonStalled = "Pipeline__StallSeconds=2";

    private readonly ConcurrentQueue<ReceivedEvent> _events = [];
    private readonly LocalRabbit _rabbit = broker.Server;
    private readonly LoopbackProxy _network = new(broker.Server.Port);
    private PlainClient _client = null!;
    private string _database = "";

    private string[] Connections =>
        [$"ConnectionStrings__Postgres={_database}", $"ConnectionStrings__RabbitMq={_rabbit.AddressThrough(_network)}"];

    public async ValueTask InitializeAsync()
    {
        _database = await servers.NewDatabaseAsync();
        _client = await PlainClient.ConnectAsync(_rabbit.Address);
        await _client.ResetAsync();
        await _client.SubscribeAsync(_events);
    }

    public async ValueTask DisposeAsync()
    {
        _network.Dispose();
        await _client.DisposeAsync();
    }

    [Fact]
    public async Task A_message_over_64_MiB_is_stored_and_so_is_the_next()
    {
        await using var worker = await NewWorker("Pipeline__Roles=ingest").StartAsync();

        await _client.PublishAsync([HugeBody(Pumps[..10]), Body(Pumps[10..20])]);

        await StoredAsync(worker, "records", 20);
        Assert.Equal(0, await worker.CountAsync("rejects"));
    }

    [Fact]
    public async Task A_message_of_48_MiB_of_bad_records_is_stored_in_short_transactions_and_little_memory()
    {
        const int BadRecords = 100_000;
        var padding = new string('x', (48 << 20) / BadRecords);
        var bad = Enumerable.Range(0, BadRecords).Select(number => $$"""{"id":"{{number}}","note":"{{padding}}"}""");
        using var worker = await NewWorkerProcess("Pipeline__Roles=ingest").StartAsync();

        await _client.PublishAsync([Body([.. bad, Pumps[0]])]);
        await StoredAsync(worker, "records", 1);

        // PostgreSQL marks each row with the transaction that wrote it.
        const string MostInOneTransaction = "SELECT count(*) FROM rejects GROUP BY xmin::text ORDER BY 1 DESC LIMIT 1";
        Assert.Equal(BadRecords, await worker.CountAsync("rejects"));
        Assert.InRange((long)(await Sql.ScalarAsync(_database, MostInOneTransaction))!, 1, 10_000);
        Assert.InRange(worker.Process.PeakMegabytes, 0, 800);
    }

    [Fact]
    public async Task After_a_refused_login_the_worker_consumes_and_publishes_again()
    {
        using var worker = await NewWorkerProcess().StartAsync();

        await _rabbit.RefuseLoginsAsync();
        try
        {
            _network.DropConnections();
            await _client.PublishAsync([Body(Pumps)]);
            await Wait.UntilAsync("the refusal", () => worker.Process.Errors.Contains("ACCESS_REFUSED"));

            var status = await worker.GetAsync("status");
            Assert.False(status.At("idle").GetBoolean());
            Assert.False(await worker.IsReadyAsync());
            await Wait.UntilAsync("the metric", async () => await worker.MetricAsync("relpipe_broker_up") == 0);
        }
        finally
        {
            await _rabbit.AcceptLoginsAsync();
        }

        await worker.IdleAsync(Pumps.Length);
        await worker.ReadyAsync();
        await StockEventAsync();
        Assert.DoesNotContain(new UriBuilder(_rabbit.Address).Password, worker.Process.Errors);
    }

    [Fact]
    public async Task During_a_disk_alarm_the_queue_is_emptied_and_the_worker_is_not_ready()
    {
        // With one message in hand at a time, a single acknowledgement that is blocked stops the rest.
        await using var worker = await NewWorker("Pipeline__Prefetch=1").StartAsync();
        var messages = Pumps.Chunk(Pumps.Length / 40).Select(Body);

        try
        {
            await using (await LockLedgerAsync())
            {
                await _client.PublishAsync(messages);
                await _rabbit.RaiseDiskAlarmAsync();
            }

            await StoredAsync(worker, "records", Pumps.Length);
            await worker.BrokerProblemAsync("alarm");
            Assert.False(await worker.IsReadyAsync());
        }
        finally
        {
            await _rabbit.ClearDiskAlarmAsync();
        }

        await worker.ReadyAsync();
        await StockEventAsync();
    }

    [Fact]
    public async Task Records_that_nobody_takes_or_that_a_worker_cannot_store_are_shown_until_they_are_stored()
    {
        using var bystander = NewWorkerProcess("Pipeline__Roles=refit,forecast").Launch();
        using var taker = await NewWorkerProcess("Pipeline__Roles=ingest").StartAsync();
        await bystander.ReadyAsync();
        await bystander.IdleAsync();

        // The broker counts no message that a worker has in hand, so its queue looks empty.
        await using (await LockLedgerAsync())
        {
            await _client.PublishAsync([Body(Pumps[..10])]);

            await taker.BrokerProblemAsync("not being stored");
            await Wait.UntilAsync("the other worker to know", async () => !await IsIdleAsync(bystander));
            Assert.False(await IsIdleAsync(taker));
            Assert.False(await taker.IsReadyAsync());
            Assert.True(await taker.MetricAsync(StalledSeconds) > 0);
        }

        await bystander.IdleAsync(records: 10);
        await taker.ReadyAsync();

        // Now the message stays in the queue.
        taker.Process.Kill();
        await _client.PublishAsync([Body(Pumps[10..20])]);

        await bystander.BrokerProblemAsync("no worker takes them");
        Assert.False(await IsIdleAsync(bystander));
        Assert.False(await bystander.IsReadyAsync());
        Assert.True(await bystander.MetricAsync(StalledSeconds) > 0);
        Assert.True(await bystander.MetricAsync("relpipe_broker_queued") > 0);
        Assert.Contains("no worker takes them", await bystander.Http.GetStringAsync("/", Stop));

        var metrics = await bystander.MetricsAsync();
        var monitored = MonitoringTests.MonitoredMetrics().Where(name => name.Contains("broker"));
        Assert.All(monitored, name => Assert.Contains($"\n{name}{{", metrics));
    }

    [Fact]
    public async Task A_queue_that_is_deleted_is_made_again()
    {
        await using var worker = await NewWorker("Pipeline__Roles=ingest").StartAsync();

        await _client.ResetAsync();
        await Wait.UntilAsync("a consumer", async () =>
            await _client.QueueAsync(PlainClient.Records) is { ConsumerCount: 1 }
        );
        await _client.PublishAsync([Body(Pumps[..10])]);

        await StoredAsync(worker, "records", 10);
    }

    [Fact]
    public async Task An_import_that_ends_before_the_broker_has_answered_prints_no_trace()
    {
        // A vehicle alone causes no event, so the command has no need to wait for the broker.
        using var scratch = new Scratch();
        var file = scratch.Write(
            "vehicle.jsonl",
            """{"type":"vehicle","id":"v","vehicle":"v","inServiceAt":"2020-01-01"}"""
        );
        _network.Partition();

        using var import = await Relpipe.RunAsync(["import", file], Connections);

        Assert.DoesNotContain("Exception", import.Errors);
        Assert.DoesNotContain("MassTransit", import.Errors);
        Assert.Equal(0, import.ExitCode);
    }

    [Fact]
    public async Task On_port_5671_the_certificate_is_checked_even_if_the_scheme_is_amqp()
    {
        var address = $"ConnectionStrings__RabbitMq={broker.AddressOnTlsPort}";
        await using var trusting = NewWorker(address, $"Pipeline__BrokerCaFile={broker.CertificateFile}").Launch();
        await using var distrustful = NewWorker(address).Launch();

        await trusting.ReadyAsync();
        await Wait.UntilAsync("the broker to be accepted or refused", async () =>
            await distrustful.IsReadyAsync() || distrustful.Log.Contains("certificate")
        );

        Assert.False(await distrustful.IsReadyAsync());
    }

    private static Task StoredAsync(ServedWorker worker, string what, int count) =>
        Wait.UntilAsync($"{count} {what}", async () => await worker.CountAsync(what) == count);

    private static async Task<bool> IsIdleAsync(ServedWorker worker)
    {
        var status = await worker.GetAsync("status");
        return status.At("idle").GetBoolean();
    }

    private WorkerInProcess NewWorker(params string[] settings) =>
        new([.. QuickFits, .. Connections, SoonStalled, .. settings]);

    private WorkerProcess NewWorkerProcess(params string[] settings) =>
        NewProcess([.. Connections, SoonStalled, .. settings]);

    private Task StockEventAsync() =>
        Wait.UntilAsync("stock.updated", () => _events.Any(received => received.RoutingKey == "stock.updated"));

    /// <summary>No record can be stored until the connection is closed.</summary>
    private async Task<NpgsqlConnection> LockLedgerAsync()
    {
        var connection = new NpgsqlConnection($"{_database};Pooling=false");
        await connection.OpenAsync(Stop);
        await using var hold = new NpgsqlCommand("BEGIN; SELECT 1 FROM ledger FOR UPDATE", connection);
        await hold.ExecuteNonQueryAsync(Stop);
        return connection;
    }
}
