using System.Collections.Concurrent;
using System.Text;

namespace ReliabilityPipeline.PipelineTests.Broker;

/// <summary>Worker processes on real RabbitMQ and PostgreSQL, driven by a plain AMQP client.</summary>
[Collection(OneAtATimeOnTheBroker)]
public sealed class BrokerTests(TestServers servers) : IAsyncLifetime
{
    private readonly ConcurrentQueue<ReceivedEvent> _events = [];
    private PlainClient _client = null!;
    private string[] _connections = [];

    public async ValueTask InitializeAsync()
    {
        var database = await servers.NewDatabaseAsync();
        var broker = await servers.BrokerAsync();
        _connections = [$"ConnectionStrings__Postgres={database}", $"ConnectionStrings__RabbitMq={broker}"];

        _client = await PlainClient.ConnectAsync(broker);
        await _client.ResetAsync();
        await _client.SubscribeAsync(_events);
    }

    public ValueTask DisposeAsync() => _client.DisposeAsync();

    [Fact]
    public async Task The_locomotive_cylinders_end_as_the_reference_fits_and_a_stock_event()
    {
        var file = SharedData.Require("locomotive-cylinders.jsonl");
        var reference = SharedData.Reference("cylinders.json");
        await using var worker = await new WorkerInProcess(_connections).StartAsync();

        await _client.PublishAsync(OneMessageEach(File.ReadLines(file)));
        var status = await worker.IdleAsync(records: 447);

        var model = await worker.GetAsync("components/cylinder/model");
        Assert.Equal(reference.Number("records"), status.Number("records"));
        Assert.Equal(reference.Number("units"), model.Number("units"));
        Assert.Equal(reference.Number("failures"), model.Number("failures"));
        foreach (var expected in reference.Fields("fits"))
        {
            var fit = model.Items("models").Single(candidate => candidate.Text("family") == expected.Name);
            AssertSameFit(expected.Value, fit);
        }

        var level = Assert.Single(await worker.ItemsAsync("stock-levels"));
        await Wait.UntilAsync("stock.updated", () =>
            Received("stock.updated").Any(body => body.Text("eventId") == level.Text("eventId"))
        );

        // An import with no server gives the same level.
        using var scratch = new Scratch();
        var import = await CommandInProcess.JsonAsync(["import", file, "--data", scratch["data"]]);

        var embedded = import.Items("items")[0];
        Assert.Equal(level.Number("stockLevel"), embedded.Number("stockLevel"));
        Assert.Equal(level.Number("expectedDemand"), embedded.Number("expectedDemand"));
    }

    [Fact]
    public async Task Shuffled_sent_twice_and_with_the_worker_killed_half_way_the_result_is_the_same()
    {
        await using var undisturbed = await EmbeddedAsync();
        await undisturbed.SendAsync(Pumps);
        using var worker = await OwnProcessAsync([
            .. _connections,
            "Pipeline__LeaseSeconds=2",
            "Pipeline__Prefetch=20",
        ]);

        var publishing = _client.PublishAsync(OneMessageEach(Pumps.Concat(Pumps).Shuffled(seed: 1)));
        await Wait.UntilAsync(
            "some records",
            async () => await worker.CountAsync("records") > Pumps.Length / 4,
            everyMilliseconds: 10
        );
        worker.Process.Kill();
        await publishing;
        await worker.StartAsync();
        var status = await worker.IdleAsync(Pumps.Length);

        Assert.Equal(Pumps.Length, status.Number("records"));
        Assert.Equal(await undisturbed.ResultsAsync(), await worker.ResultsAsync());
    }

    [Fact]
    public async Task Any_body_is_stored_or_rejected_whatever_its_id_or_content_type()
    {
        await using var worker = await EmbeddedAsync(_connections);
        var array = Body(Pumps[50..60]);
        byte[] withByteOrderMark = [0xEF, 0xBB, 0xBF, .. Encoding.UTF8.GetBytes(Pumps[60])];
        var jsonLines = Encoding.UTF8.GetBytes(string.Join('\n', Pumps[61..70]));
        var emptyObject = "{}"u8.ToArray();
        byte[] empty = [];
        byte[] notText = [0xFF, 0x00, 0xC3];

        await _client.PublishAsync(OneMessageEach(Pumps[..50]), messageId: Guid.NewGuid().ToString());
        await _client.PublishAsync([array, withByteOrderMark], messageId: "not a guid", contentType: "text/plain");
        await _client.PublishAsync([jsonLines, emptyObject, empty, notText], contentType: "no media type");
        await Wait.UntilAsync("the rejects", async () => await worker.CountAsync("rejects") >= 3);
        var status = await worker.IdleAsync(records: 70);

        Assert.Equal(70, status.Number("records"));
        Assert.Equal(3, status.Number("rejects"));
        Assert.Equal(0, await _client.StrandedAsync());
    }

    [Fact]
    public async Task Workers_split_by_role_finish_the_job_together_and_stop_cleanly()
    {
        // Alone, the front stores the records and computes nothing.
        using var front = await OwnProcessAsync([.. _connections, "Pipeline__Roles=ingest,api"]);
        await _client.PublishAsync([Body(Pumps)]);
        await Wait.UntilAsync("the records", async () => await front.CountAsync("records") == Pumps.Length);

        var status = await front.GetAsync("status");
        Assert.False(status.At("idle").GetBoolean());

        // The back computes, and takes no records from the queue.
        await using var back = await EmbeddedAsync([.. _connections, "Pipeline__Roles=refit,forecast,alert"]);
        await front.IdleAsync();
        await Wait.UntilAsync("both events", () => Received("model.updated").Any() && Received("stock.updated").Any());

        var queue = await _client.QueueAsync(PlainClient.Records);
        Assert.Equal(1u, queue!.ConsumerCount);

        await front.Process.SignalAsync("TERM");
        var stopped = await front.Process.ExitAsync();

        var log = stopped.Errors.Split('\n');
        Assert.Equal(0, stopped.ExitCode);
        Assert.All(log, line => Assert.Equal("Information", JsonElement.Parse(line).Text("LogLevel")));
    }

    private static IEnumerable<byte[]> OneMessageEach(IEnumerable<string> records) =>
        records.Select(Encoding.UTF8.GetBytes);

    private static void AssertSameFit(JsonElement expected, JsonElement actual)
    {
        Assert.Equal(expected.Number("logLikelihood"), actual.Number("logLikelihood"), 1e-3);
        foreach (var parameter in expected.Fields("parameters"))
        {
            var ratio = actual.At("parameters").Number(parameter.Name) / parameter.Value.GetDouble();
            Assert.Equal(1, ratio, 1e-5);
        }
    }

    private IEnumerable<JsonElement> Received(string routingKey) =>
        _events.Where(received => received.RoutingKey == routingKey).Select(received => received.Body);
}
