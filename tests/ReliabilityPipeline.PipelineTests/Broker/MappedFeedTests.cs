using System.Net;
using System.Text;

namespace ReliabilityPipeline.PipelineTests.Broker;

/// <summary>A producer's own JSON, through a stored mapping.</summary>
[Collection(OneAtATimeOnTheBroker)]
public sealed class MappedFeedTests(TestServers servers)
{
    [Fact]
    public async Task Over_http_a_mapping_is_saved_tried_used_mended_and_deleted()
    {
        await using var worker = await EmbeddedAsync("Pipeline__Roles=api");
        var messages = Example("dm1-messages.jsonl");
        var mapping = Example("dm1-mapping.json");

        var unknown = await Assert.ThrowsAsync<HttpRequestException>(() =>
            worker.PostAsync("records?mapping=dm1", messages)
        );
        Assert.Equal(HttpStatusCode.NotFound, unknown.StatusCode);
        Assert.Equal(
            HttpStatusCode.BadRequest,
            await SaveAsync(worker, "dm1", mapping.Replace("\"code\"", "\"coed\""))
        );

        // With the wrong field for its time, each message is a reject.
        await SaveAsync(worker, "dm1", mapping.Replace("timestamp", "time"));
        var refused = await worker.PostAsync("records?mapping=dm1", messages);
        Assert.Equal(3, refused.Items("rejected").Length);

        await SaveAsync(worker, "dm1", mapping);
        var trial = await worker.PostAsync("mappings/dm1/try", messages);
        Assert.Equal((5, 0.0), (trial.Items("records").Length, await worker.CountAsync("records")));

        await worker.PostAsync("rejects/replay");
        var again = await worker.Http.PostAsync(
            "/api/v1/records?mapping=dm1",
            new ByteArrayContent(Packed(Encoding.UTF8.GetBytes(messages))),
            Stop
        );
        Assert.Equal((5, 0), (await worker.CountAsync("records"), await worker.CountAsync("rejects")));
        Assert.Equal(5, JsonElement.Parse(await again.Content.ReadAsStringAsync(Stop)).Number("duplicates"));

        Assert.Equal("dm1", Assert.Single(await worker.ItemsAsync("mappings")).GetString());
        Assert.Equal(mapping, await worker.Http.GetStringAsync("/api/v1/mappings/dm1", Stop));
        await worker.Http.DeleteAsync("/api/v1/mappings/dm1", Stop);
        Assert.Empty(await worker.ItemsAsync("mappings"));
        Assert.Equal(3, (await worker.ItemsAsync("trail?action=mapping")).Length);
    }

    [Fact]
    public async Task On_the_broker_the_routing_key_names_the_mapping_and_a_message_that_comes_before_it_is_kept()
    {
        var broker = await servers.BrokerAsync();
        await using var client = await PlainClient.ConnectAsync(broker);
        await client.ResetAsync();
        await using var worker = await EmbeddedAsync(
            $"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}",
            $"ConnectionStrings__RabbitMq={broker}"
        );
        var changes = Example("debezium-messages.jsonl").Split('\n').Select(Encoding.UTF8.GetBytes).ToList();

        await client.PublishAsync(changes[..1], routingKey: "mapping.erp.claims");
        await client.PublishAsync([Body(Pumps[..1])], routingKey: "any.other");
        await Wait.UntilAsync("the reject", async () => await worker.CountAsync("rejects") == 1);
        await SaveAsync(worker, "erp.claims", Example("debezium-mapping.json"));
        await client.PublishAsync([Packed(changes[1]), .. changes[2..]], routingKey: "mapping.erp.claims");
        await worker.IdleAsync(records: 3);

        var reject = Assert.Single(await worker.ItemsAsync("rejects"));
        var replay = await worker.PostAsync("rejects/replay");
        Assert.Equal("mapping/erp.claims", reject.Text("source"));
        Assert.Equal((1, 0), (replay.Number("replayed"), await worker.CountAsync("rejects")));
        Assert.Equal("erp.claims", Assert.Single(await worker.ItemsAsync("mappings")).GetString());
    }

    [Theory]
    [InlineData("mapping.DM1", "dm1")]
    [InlineData("mapping.j1939/dm1 (EU)", "j1939_dm1__eu_")]
    [InlineData("mapping.", "_")]
    public async Task A_routing_key_that_is_no_valid_name_stands_for_the_nearest_one(string routingKey, string name)
    {
        var broker = await servers.BrokerAsync();
        await using var client = await PlainClient.ConnectAsync(broker);
        await client.ResetAsync();
        await using var worker = await EmbeddedAsync(
            $"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}",
            $"ConnectionStrings__RabbitMq={broker}"
        );
        await client.PublishAsync(
            [Encoding.UTF8.GetBytes(Example("dm1-messages.jsonl").Split('\n')[0])],
            routingKey: routingKey
        );
        await Wait.UntilAsync("the reject", async () => await worker.CountAsync("rejects") == 1);

        var reject = Assert.Single(await worker.ItemsAsync("rejects"));
        await SaveAsync(worker, name, Example("dm1-mapping.json"));
        var replay = await worker.PostAsync("rejects/replay");

        Assert.Contains($"no mapping '{name}'", reject.Text("reason"));
        Assert.Equal((1, 0), (replay.Number("replayed"), await worker.CountAsync("rejects")));
    }

    private static string Example(string name) => Repository.ReadText($"examples/feeds/{name}");

    private static async Task<HttpStatusCode> SaveAsync(ServedWorker worker, string name, string mapping) =>
        (await worker.Http.PutAsync($"/api/v1/mappings/{name}", new StringContent(mapping), Stop)).StatusCode;
}
