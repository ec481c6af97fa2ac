using System.Collections.Concurrent;
using System.Text;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>Worker processes on real RabbitMQ and PostgreSQL, driven by a plain AMQP client.</summary>
[Collection(OneAtATimeOnTheBroker)]
public sealed class BrokerTests(TestServers servers) : IAsyncLifetime
{
    private readonly ConcurrentQueue<ReceivedEvent> _events = [];
    private PlainClient _client = null!;
    private string[] _connections = [];

    public async ValueTask InitializeAsync()
    {
        _connections =
        [
            $"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}",
            $"ConnectionStrings__RabbitMq={await servers.BrokerAsync()}",
        ];
        _client = await PlainClient.ConnectAsync(await servers.BrokerAsync());
        await _client.ResetAsync();
        await _client.SubscribeAsync(_events);
    }

    public ValueTask DisposeAsync() => _client.DisposeAsync();

    [Fact]
    public async Task The_locomotive_cylinders_end_as_the_reference_fits_and_a_stock_event()
    {
        var (file, reference) = (
            SharedData.Require("locomotive-cylinders.jsonl"),
            SharedData.Reference("cylinders.json")
        );
        using var worker = await new WorkerProcess(_connections).StartAsync();
        await _client.PublishAsync(File.ReadLines(file).Select(Encoding.UTF8.GetBytes));
        Assert.Equal(reference.Number("records"), (await worker.IdleAsync(447)).Number("records"));

        var model = await worker.GetAsync("components/cylinder/model");
        Assert.Equal(
            (reference.Number("units"), reference.Number("failures")),
            (model.Number("units"), model.Number("failures"))
        );
        foreach (var expected in reference.GetProperty("fits").EnumerateObject())
        {
            var fit = model
                .GetProperty("models")
                .EnumerateArray()
                .Single(candidate => candidate.Text("family") == expected.Name);
            Assert.Equal(expected.Value.Number("logLikelihood"), fit.Number("logLikelihood"), 1e-3);
            Assert.All(expected.Value.GetProperty("parameters").EnumerateObject(), parameter =>
                Assert.Equal(
                    1,
                    fit.GetProperty("parameters").Number(parameter.Name) / parameter.Value.GetDouble(),
                    1e-5
                )
            );
        }

        var level = Assert.Single(await worker.ItemsAsync("stock-levels"));
        await Wait.UntilAsync("stock.updated", () =>
            _events.Any(received =>
                received.RoutingKey == "stock.updated" && received.Body.Text("eventId") == level.Text("eventId")
            )
        );
        using var scratch = new Scratch();
        var embedded = (await Relpipe.JsonAsync(["import", file, "--data", scratch["data"]])).GetProperty("items")[0];
        Assert.Equal(
            (level.Number("stockLevel"), level.Number("expectedDemand")),
            (embedded.Number("stockLevel"), embedded.Number("expectedDemand"))
        );
    }

    [Fact]
    public async Task Shuffled_sent_twice_and_with_the_worker_killed_half_way_the_result_is_the_same()
    {
        using var undisturbed = await EmbeddedAsync();
        await undisturbed.SendAsync(Pumps);
        using var worker = await new WorkerProcess([
            .. QuickFits,
            .. _connections,
            "Pipeline__LeaseSeconds=2",
            "Pipeline__Prefetch=20",
        ]).StartAsync();
        var publishing = _client.PublishAsync(Pumps.Concat(Pumps).Shuffled(1).Select(Encoding.UTF8.GetBytes));
        await Wait.UntilAsync(
            "some records",
            async () => (await worker.GetAsync("status")).Number("records") > Pumps.Length / 4,
            everyMilliseconds: 10
        );
        worker.Process.Kill();
        await publishing;
        await worker.StartAsync();
        Assert.Equal(Pumps.Length, (await worker.IdleAsync(Pumps.Length)).Number("records"));
        Assert.Equal(await undisturbed.ResultsAsync(), await worker.ResultsAsync());
    }

    [Fact]
    public async Task Any_body_is_stored_or_rejected_whatever_its_id_or_content_type()
    {
        using var worker = await new WorkerProcess([.. QuickFits, .. _connections]).StartAsync();
        await _client.PublishAsync(Pumps[..50].Select(Encoding.UTF8.GetBytes), messageId: Guid.NewGuid().ToString());
        await _client.PublishAsync(
            [Body(Pumps[50..60]), [0xEF, 0xBB, 0xBF, .. Encoding.UTF8.GetBytes(Pumps[60])]],
            messageId: "not a guid",
            contentType: "text/plain"
        );
        await _client.PublishAsync(
            [Encoding.UTF8.GetBytes(string.Join('\n', Pumps[61..70])), "{}"u8.ToArray(), [], [0xFF, 0x00, 0xC3]],
            contentType: "no media type"
        );
        await Wait.UntilAsync("the rejects", async () => (await worker.GetAsync("status")).Number("rejects") >= 3, 60);
        var status = await worker.IdleAsync(70);
        Assert.Equal((70, 3, 0), (status.Number("records"), status.Number("rejects"), await _client.StrandedAsync()));
    }

    [Fact]
    public async Task Workers_split_by_role_finish_the_job_together_and_stop_cleanly()
    {
        using var front = await new WorkerProcess([
            .. QuickFits,
            .. _connections,
            "Pipeline__Roles=ingest,api",
        ]).StartAsync();
        await _client.PublishAsync([Body(Pumps)]);
        await Wait.UntilAsync("the records", async () =>
            (await front.GetAsync("status")).Number("records") == Pumps.Length
        );
        Assert.False((await front.GetAsync("status")).GetProperty("idle").GetBoolean());

        using var back = await new WorkerProcess([
            .. QuickFits,
            .. _connections,
            "Pipeline__Roles=refit,forecast,alert",
        ]).StartAsync();
        await front.IdleAsync();
        await Wait.UntilAsync("both events", () =>
            _events.Select(received => received.RoutingKey).ToHashSet().IsSupersetOf(["model.updated", "stock.updated"])
        );
        Assert.Equal(1u, (await _client.QueueAsync(PlainClient.Records))!.ConsumerCount);
        await front.Process.SignalAsync("TERM");
        Assert.Equal(0, (await front.Process.ExitAsync()).ExitCode);
        Assert.All(front.Process.Errors.Split('\n'), line =>
            Assert.Equal("Information", JsonElement.Parse(line).Text("LogLevel"))
        );
    }
}
