using System.Collections.Concurrent;
using ReliabilityPipeline.Fleet.Simulation;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>Worker processes on PostgreSQL and RabbitMQ, with a plain client that feeds them and listens.</summary>
internal sealed class LiveFleet(PlainClient client, WorkerProcess[] workers, ConcurrentQueue<ReceivedEvent> events) : IAsyncDisposable
{
    private const int MessagesAhead = 200;

    public PlainClient Client => client;

    public IReadOnlyList<WorkerProcess> Workers => workers;

    public ConcurrentQueue<ReceivedEvent> Events => events;

    /// <param name="workers">Each one's settings.</param>
    public static async Task<LiveFleet> StartAsync(TestServers servers, params string[][] workers)
    {
        string[] connections = [$"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}", $"ConnectionStrings__RabbitMq={await servers.BrokerAsync()}"];
        var (client, events) = (await PlainClient.ConnectAsync(await servers.BrokerAsync()), new ConcurrentQueue<ReceivedEvent>());
        await client.ResetAsync();
        await client.SubscribeAsync(events);
        return new LiveFleet(client, await Task.WhenAll(workers.Select(settings => new WorkerProcess([.. connections, .. settings]).StartAsync())), events);
    }

    /// <summary>Returns the number of records, once all are stored.</summary>
    public async Task<long> LoadAsync(SyntheticFleet fleet)
    {
        long records = 0;
        foreach (var messages in fleet.Records().Select(Messages.Text).Chunk(500).Chunk(MessagesAhead / 4))
        {
            await client.PublishAsync(messages.Select(Messages.Body));
            records += messages.Sum(message => message.Length);
            await StoredAsync(records - 500 * MessagesAhead);
        }

        await StoredAsync(records);
        return records;
    }

    /// <summary>
    /// The seconds from a claim to its <c>stock.updated</c>. One claim seldom moves a stock level, so a stock count
    /// travels in the same message, which makes the event certain and tells it from others.
    /// </summary>
    public async Task<double> ClaimAsync(string component, int number, DateTime at)
    {
        var sent = DateTime.UtcNow;
        await client.PublishAsync([Messages.Body(
        [
            Messages.Quoted($"{{'type':'warranty','id':'claim-{number}','vehicle':'V{number:000000}','component':'{component}','at':'{at.AddDays(-1):s}'}}"),
            Messages.Quoted($"{{'type':'stock','id':'count-{component}','revision':{number + 1},'component':'{component}','at':'{at:s}','onHand':{number},'orders':[{{'quantity':{number % 2 * 100_000},'dueAt':'{at.AddDays(1):s}'}}]}}"),
        ])]);
        ReceivedEvent? answer = null;
        await Wait.UntilAsync("stock.updated", () => (answer = events.FirstOrDefault(received => received.RoutingKey == "stock.updated" && $"{received.Body.GetProperty("onHand")}" == $"{number}")) is not null, 1800);
        return (answer!.At - sent).TotalSeconds;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var worker in workers) worker.Dispose();
        await client.DisposeAsync();
    }

    private Task StoredAsync(long records) => Wait.UntilAsync("the records", async () => (await workers[0].GetAsync("status")).Number("records") >= records, 1800, 200);
}
