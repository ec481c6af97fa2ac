using System.Collections.Concurrent;
using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>Worker processes on PostgreSQL and RabbitMQ, with a plain client that feeds them and listens.</summary>
internal sealed class LiveFleet(PlainClient client, WorkerProcess[] workers, ConcurrentQueue<ReceivedEvent> events)
    : IAsyncDisposable
{
    /// <summary>A load is sent as arrays, which are stored faster than single records.</summary>
    private const int RecordsPerMessage = 500;

    /// <summary>A load waits while more messages than this are unstored, which bounds the broker's backlog.</summary>
    private const int MessagesAhead = 200;

    /// <summary>A part of that backlog, so that the queue is topped up before it runs dry.</summary>
    private const int MessagesPerBurst = MessagesAhead / 4;

    /// <summary>Only ends a hang.</summary>
    private const double StoreLimitSeconds = 1800;

    /// <summary>The worker that answers a poll is also the one being timed, so polls are spaced out.</summary>
    private const int StorePollMilliseconds = 200;

    /// <summary>The quantity of the order that each claim's stock count turns on or off.</summary>
    private const int OrderQuantity = 100_000;

    private readonly Dictionary<string, int> _onOrder = [];

    public PlainClient Client => client;

    public IReadOnlyList<WorkerProcess> Workers => workers;

    /// <summary>The first worker, which is the one that is asked for status and results.</summary>
    public WorkerProcess ApiWorker => workers[0];

    /// <summary>Of all the workers, since they were started.</summary>
    public double ProcessorSeconds => workers.Sum(worker => worker.Process.ProcessorSeconds);

    /// <param name="workerSettings">Starts a worker for each of these lists.</param>
    public static async Task<LiveFleet> StartAsync(TestServers servers, params string[][] workerSettings) =>
        await StartAsync(servers, await servers.NewDatabaseAsync(), workerSettings);

    /// <summary>On a database that may hold a store already.</summary>
    public static async Task<LiveFleet> StartAsync(
        TestServers servers,
        string database,
        params string[][] workerSettings
    )
    {
        var broker = await servers.BrokerAsync();
        string[] connections = [$"ConnectionStrings__Postgres={database}", $"ConnectionStrings__RabbitMq={broker}"];

        var client = await PlainClient.ConnectAsync(broker);
        var events = new ConcurrentQueue<ReceivedEvent>();
        await client.ResetAsync();
        await client.SubscribeAsync(events);

        var starts = workerSettings.Select(settings => new WorkerProcess([.. connections, .. settings]).StartAsync());
        var workers = await Task.WhenAll(starts);
        return new LiveFleet(client, workers, events);
    }

    /// <summary>Returns the number of records in the store, once these are among them.</summary>
    public async Task<long> LoadAsync(IEnumerable<FieldRecord> records)
    {
        var expected = await CountStoredAsync();

        var messages = records.Select(Messages.Text).Chunk(RecordsPerMessage);
        foreach (var burst in messages.Chunk(MessagesPerBurst))
        {
            await client.PublishAsync(burst.Select(Messages.Body));
            expected += burst.Sum(message => message.Length);
            await WaitUntilStoredAsync(expected - RecordsPerMessage * MessagesAhead);
        }

        await WaitUntilStoredAsync(expected);
        return expected;
    }

    /// <summary>
    /// The seconds from a claim until <c>stock.updated</c> has come and the level rests on a model with that failure.
    /// One claim seldom moves a stock level, so a stock count travels in the same message and turns the order on or
    /// off, which makes the event certain.
    /// </summary>
    /// <param name="reading">The claim's vehicle, time and odometer.</param>
    public async Task<double> ClaimAsync(string component, int number, UsageRecord reading)
    {
        var modelBefore = await ApiWorker.GetAsync($"components/{component}/model");
        var failuresBefore = modelBefore.Number("failures");
        var onOrder = ToggleOrder(component);

        var sentAt = DateTime.UtcNow;
        var message = Messages.Body([
            ClaimJson(component, reading),
            StockCountJson(component, number, reading.At, onOrder),
        ]);
        await client.PublishAsync([message]);

        bool HasTheFailure(JsonElement body) => body.Number("failures") > failuresBefore;
        bool HasTheOrder(JsonElement body) => $"{body.GetProperty("onOrder")}" == $"{onOrder}";

        var model = await WaitForEventAsync("model.updated", component, sentAt, HasTheFailure);
        var modelVersion = model.Body.Number("version");

        var stock = await WaitForEventAsync("stock.updated", component, sentAt, HasTheOrder);
        if (stock.Body.Number("modelVersion") >= modelVersion)
        {
            return (stock.At - sentAt).TotalSeconds;
        }

        // A routine forecast announced the count ahead of the refit.
        await Wait.UntilAsync("the claim's forecast", async () =>
            await StockModelVersionAsync(component) >= modelVersion
        );
        return (DateTime.UtcNow - sentAt).TotalSeconds;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var worker in workers)
        {
            worker.Dispose();
        }

        await client.DisposeAsync();
    }

    private static string ClaimJson(string component, UsageRecord reading)
    {
        var claim = Make.Claim(reading.Vehicle, component, $"{reading.At:s}");
        return Messages.Text(claim with { Id = reading.Id, Counters = reading.Counters });
    }

    private static string StockCountJson(string component, int number, DateTime at, int onOrder)
    {
        var order = Make.Order(onOrder, $"{at.AddDays(1):s}");
        var count = Make.Stock(component, $"{at:s}", onHand: 0, [order]);
        return Messages.Text(count with { Id = $"count-{component}", Revision = number + 1 });
    }

    /// <summary>Returns the quantity that is on order afterwards.</summary>
    private int ToggleOrder(string component)
    {
        var hasOrder = _onOrder.GetValueOrDefault(component) > 0;
        var quantity = hasOrder ? 0 : OrderQuantity;

        _onOrder[component] = quantity;
        return quantity;
    }

    private async Task<ReceivedEvent> WaitForEventAsync(
        string routingKey,
        string component,
        DateTime after,
        Func<JsonElement, bool> matches
    )
    {
        bool IsAwaited(ReceivedEvent received) =>
            received.At > after
            && received.RoutingKey == routingKey
            && received.Body.Text("component") == component
            && matches(received.Body);

        await Wait.UntilAsync(routingKey, () => events.Any(IsAwaited));
        return events.First(IsAwaited);
    }

    /// <summary>The version of the model on which the component's stock level rests.</summary>
    private async Task<double> StockModelVersionAsync(string component)
    {
        var levels = await ApiWorker.ItemsAsync("stock-levels");
        var ofComponent = levels.Single(level => level.Text("component") == component);
        return ofComponent.Number("modelVersion");
    }

    private async Task<long> CountStoredAsync()
    {
        var status = await ApiWorker.GetAsync("status");
        return (long)status.Number("records");
    }

    private Task WaitUntilStoredAsync(long records) =>
        Wait.UntilAsync(
            "the records",
            async () => await CountStoredAsync() >= records,
            StoreLimitSeconds,
            StorePollMilliseconds
        );
}
