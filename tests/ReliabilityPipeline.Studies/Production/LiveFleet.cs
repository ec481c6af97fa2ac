using System.Collections.Concurrent;
using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>Worker processes on PostgreSQL and RabbitMQ, with a plain client that feeds them and listens.</summary>
internal sealed class LiveFleet(PlainClient client, WorkerProcess[] workers, ConcurrentQueue<ReceivedEvent> events)
    : IAsyncDisposable
{
    private const int MessagesAhead = 200;
    private readonly Dictionary<string, int> _onOrder = [];

    public PlainClient Client => client;

    public IReadOnlyList<WorkerProcess> Workers => workers;

    /// <param name="workers">Each one's settings.</param>
    public static async Task<LiveFleet> StartAsync(TestServers servers, params string[][] workers)
    {
        string[] connections =
        [
            $"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}",
            $"ConnectionStrings__RabbitMq={await servers.BrokerAsync()}",
        ];
        var (client, events) = (
            await PlainClient.ConnectAsync(await servers.BrokerAsync()),
            new ConcurrentQueue<ReceivedEvent>()
        );
        await client.ResetAsync();
        await client.SubscribeAsync(events);
        return new LiveFleet(
            client,
            await Task.WhenAll(
                workers.Select(settings => new WorkerProcess([.. connections, .. settings]).StartAsync())
            ),
            events
        );
    }

    /// <summary>Returns the number of records in the store, once these are among them.</summary>
    public async Task<long> LoadAsync(IEnumerable<FieldRecord> sent)
    {
        var records = (long)(await workers[0].GetAsync("status")).Number("records");
        foreach (var messages in sent.Select(Messages.Text).Chunk(500).Chunk(MessagesAhead / 4))
        {
            await client.PublishAsync(messages.Select(Messages.Body));
            records += messages.Sum(message => message.Length);
            await StoredAsync(records - 500 * MessagesAhead);
        }

        await StoredAsync(records);
        return records;
    }

    /// <summary>
    /// The seconds from a claim until <c>stock.updated</c> has come and the level rests on a model with that failure. One claim seldom
    /// moves a stock level, so a stock count travels in the same message and turns the order on or off, which makes the event certain.
    /// </summary>
    public async Task<double> ClaimAsync(string component, int number, DateTime at)
    {
        var failures = (await workers[0].GetAsync($"components/{component}/model")).Number("failures");
        var (onOrder, sent) = (
            _onOrder[component] = _onOrder.GetValueOrDefault(component) > 0 ? 0 : 100_000,
            DateTime.UtcNow
        );
        await client.PublishAsync([
            Messages.Body([
                Messages.Quoted(
                    $"{{'type':'warranty','id':'claim-{number}','vehicle':'V{number:000000}','component':'{component}','at':'{at.AddDays(-1):s}'}}"
                ),
                Messages.Quoted(
                    $"{{'type':'stock','id':'count-{component}','revision':{number + 1},'component':'{component}','at':'{at:s}','onHand':0,'orders':[{{'quantity':{onOrder},'dueAt':'{at.AddDays(1):s}'}}]}}"
                ),
            ]),
        ]);
        var version = (await NextAsync("model.updated", body => body.Number("failures") > failures)).Body.Number(
            "version"
        );
        var stock = await NextAsync("stock.updated", body => $"{body.GetProperty("onOrder")}" == $"{onOrder}");
        if (stock.Body.Number("modelVersion") >= version)
        {
            return (stock.At - sent).TotalSeconds;
        }

        // A routine forecast announced the count ahead of the refit.
        await Wait.UntilAsync("the claim's forecast", async () =>
            (await workers[0].ItemsAsync("stock-levels"))
                .Single(level => level.Text("component") == component)
                .Number("modelVersion") >= version
        );
        return (DateTime.UtcNow - sent).TotalSeconds;

        async Task<ReceivedEvent> NextAsync(string routingKey, Func<JsonElement, bool> matches)
        {
            ReceivedEvent? found = null;
            await Wait.UntilAsync(routingKey, () =>
                (
                    found = events.FirstOrDefault(next =>
                        next.At > sent
                        && next.RoutingKey == routingKey
                        && next.Body.Text("component") == component
                        && matches(next.Body)
                    )
                )
                    is not null
            );
            return found!;
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var worker in workers)
        {
            worker.Dispose();
        }

        await client.DisposeAsync();
    }

    private Task StoredAsync(long records) =>
        Wait.UntilAsync(
            "the records",
            async () => (await workers[0].GetAsync("status")).Number("records") >= records,
            1800,
            200
        );
}
