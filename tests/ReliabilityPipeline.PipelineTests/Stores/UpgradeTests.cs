using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.PipelineTests.Alerts;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;

namespace ReliabilityPipeline.PipelineTests.Stores;

/// <summary>Stores that a release left in the middle of its work. The study "fixture" wrote them.</summary>
[Collection(OneAtATimeOnTheBroker)]
public sealed class UpgradeTests(TestServers servers)
{
    [Theory]
    [InlineData("format-1/busy")]
    [InlineData("format-2")]
    [InlineData("format-3")]
    public async Task A_busy_embedded_store_finishes_its_work_and_sends_what_was_waiting(string name)
    {
        var fixture = new StoreFixture(name);
        await using var receiver = await WebhookReceiver.StartAsync();
        await using var worker = new WorkerInProcess(Settings(receiver));
        fixture.CopyTo(worker.DataFolder);

        await AssertCarriesOnAsync(fixture, SqlDialect.Sqlite(worker.DataFolder), worker, receiver);
    }

    [Theory]
    [InlineData("format-1/busy")]
    [InlineData("format-2")]
    [InlineData("format-3")]
    public async Task A_busy_shared_store_does_too_and_its_events_reach_the_broker(string name)
    {
        var fixture = new StoreFixture(name);
        var database = await servers.NewDatabaseAsync();
        await fixture.RestoreAsync(database);
        var dialect = SqlDialect.Postgres(database);
        var forBroker = await WaitingEventsAsync(dialect, "bus");

        var broker = await servers.BrokerAsync();
        var published = new ConcurrentQueue<ReceivedEvent>();
        await using var client = await PlainClient.ConnectAsync(broker);
        await client.ResetAsync();
        await client.SubscribeAsync(published);

        await using var receiver = await WebhookReceiver.StartAsync();
        string[] connections = [$"ConnectionStrings__Postgres={database}", $"ConnectionStrings__RabbitMq={broker}"];
        await using var worker = new WorkerInProcess([.. Settings(receiver), .. connections]);

        await AssertCarriesOnAsync(fixture, dialect, worker, receiver);
        await Wait.UntilAsync("the broker's events", () => published.Count >= forBroker.Count);

        var arrived = published.Select(arrival => Guid.Parse(arrival.Body.Text("eventId")));
        Assert.NotEmpty(forBroker);
        Assert.Equal(forBroker, arrived.Distinct().Take(forBroker.Count));
    }

    private static string[] Settings(WebhookReceiver receiver) =>
        [.. QuickFits, .. StoreFixture.WebhookSettings($"{receiver.Url}/{StoreFixture.Webhook}")];

    private static async Task AssertCarriesOnAsync(
        StoreFixture fixture,
        SqlDialect dialect,
        WorkerInProcess worker,
        WebhookReceiver receiver
    )
    {
        const string Shortages = "FROM alerts WHERE component = 'pump' AND kind = 'stock-out-risk'";
        var forWebhook = await WaitingEventsAsync(dialect, $"webhook:{StoreFixture.Webhook}");
        var openAlerts = await ColumnAsync<Guid>(dialect, "id", $"{Shortages} ORDER BY id");
        var dueStages = await ColumnAsync<string>(dialect, "stage", "FROM work WHERE requested > completed");
        Assert.NotEmpty(forWebhook);
        Assert.NotEmpty(openAlerts);
        Assert.Contains("refit", dueStages);

        await worker.StartAsync();
        await worker.IdleAsync();
        await Wait.UntilAsync("the webhook's events", async () => await worker.CountAsync("pendingCount") == 0);

        // What waited goes first and in order, and an alert is kept under its id, even if an order now cures it.
        var delivered = receiver.Accepted.Select(delivery => Guid.Parse(delivery.Headers["webhook-id"]));
        Assert.Equal(forWebhook, delivered.Take(forWebhook.Count));
        Assert.Equal(openAlerts, await ColumnAsync<Guid>(dialect, "id", $"{Shortages} ORDER BY id"));
        Assert.Equal(0, await worker.CountAsync("unsentEvents") + await worker.CountAsync("parkedEvents"));
        Assert.Equal(await FreshResultsAsync(fixture), await worker.ResultsAsync());

        foreach (var (name, mapping) in fixture.Mappings)
        {
            Assert.Equal(mapping, await worker.Http.GetStringAsync($"/api/v1/mappings/{name}", Stop));
            Assert.NotEmpty(await worker.ItemsAsync("trail?action=mapping"));
        }

        // The store knows its messages and files, so giving them again changes nothing.
        var batch = await worker.CountAsync("batch");
        await GiveInputAsync(fixture, worker);

        Assert.Equal(batch, await worker.CountAsync("batch"));
        Assert.Equal(1, await worker.CountAsync("rejects"));
    }

    private static async Task<string> FreshResultsAsync(StoreFixture fixture)
    {
        await using var fresh = await EmbeddedAsync();
        await GiveInputAsync(fixture, fresh);
        return await fresh.ResultsAsync();
    }

    private static async Task GiveInputAsync(StoreFixture fixture, WorkerInProcess worker)
    {
        await worker.SendAsync([.. fixture.Records, .. fixture.LateRecords]);
        foreach (var file in fixture.Imports)
        {
            await CommandInProcess.JsonAsync(["import", file, "--url", worker.Url]);
        }

        await worker.IdleAsync();
    }

    private static Task<List<Guid>> WaitingEventsAsync(SqlDialect dialect, string destination) =>
        ColumnAsync<Guid>(
            dialect,
            "event_id",
            $"FROM outbox WHERE sent_at IS NULL AND destination = '{destination}' ORDER BY id"
        );

    /// <summary>In SQL, since today's entities do not fit a store that has not been migrated.</summary>
    private static async Task<List<T>> ColumnAsync<T>(SqlDialect dialect, string column, string rest)
    {
        var sql = $"SELECT {column} {rest}";
        using var store = new Store(dialect, TimeProvider.System);
        return await store.ReadAsync(db => db.Database.SqlQueryRaw<T>(sql).ToListAsync(Stop), Stop);
    }
}
