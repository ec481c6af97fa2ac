using System.Collections.Concurrent;
using ReliabilityPipeline.PipelineTests.Alerts;

namespace ReliabilityPipeline.PipelineTests.Broker;

/// <summary>Processes with different settings on one store, whose destinations and results must not suffer.</summary>
[Collection(OneAtATimeOnTheBroker)]
public sealed class SharedStoreTests(TestServers servers) : IAsyncLifetime
{
    private readonly Scratch _scratch = new();
    private string _postgres = "";

    private string PumpsFile => _scratch.Write("pumps.jsonl", string.Join('\n', Pumps));

    public async ValueTask InitializeAsync() =>
        _postgres = $"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}";

    public ValueTask DisposeAsync()
    {
        _scratch.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Events_of_processes_with_no_broker_reach_it_once_a_worker_has_it()
    {
        var broker = await servers.BrokerAsync();
        var received = new ConcurrentQueue<ReceivedEvent>();
        await using var client = await PlainClient.ConnectAsync(broker);
        await client.ResetAsync();
        await client.SubscribeAsync(received);

        // One comes before the store has ever had a broker, and one while the only worker that has it is down.
        await CommandInProcess.JsonAsync(["import", PumpsFile], [.. QuickFits, _postgres]);
        using var worker = await OwnProcessAsync(_postgres, $"ConnectionStrings__RabbitMq={broker}");
        await worker.IdleAsync();
        worker.Process.Kill();
        await CommandInProcess.JsonAsync(["rebuild"], [.. QuickFits, _postgres]);
        await worker.StartAsync();

        var committed = await worker.ItemsAsync("events");
        Assert.Equal(2, committed.Count(sent => sent.Text("routingKey") == "model.updated"));
        await Wait.UntilAsync("every event", () => committed.All(HasArrived));

        bool HasArrived(JsonElement sent) =>
            received.Any(arrival => arrival.Body.Text("eventId") == sent.Fields()[^1].Value.Text("eventId"));
    }

    [Fact]
    public async Task A_command_writes_events_for_a_webhook_that_only_a_worker_knows()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        string[] webhook = receiver.Settings("erp", "Events=stock.updated");
        await using var worker = await EmbeddedAsync([_postgres, "Pipeline__Roles=api", .. webhook]);

        var import = await CommandInProcess.JsonAsync(["import", PumpsFile], [.. QuickFits, _postgres]);
        await Wait.UntilAsync("the event", () => receiver.HasAccepted("erp"));

        var delivered = JsonElement.Parse(receiver.First("erp").Body);
        Assert.Equal(import.Items("items")[0].Text("eventId"), delivered.Text("eventId"));
    }

    [Fact]
    public async Task An_import_computes_with_the_settings_of_the_store_and_says_if_it_was_given_others()
    {
        await using var worker = await EmbeddedAsync(_postgres, "Pipeline__Roles=api", "Pipeline__Seed=7");

        using var import = await Relpipe.RunAsync(["import", PumpsFile], [_postgres, "Pipeline__Bootstrap=0"]);

        var settings = await SettingsOfModelAsync(worker);
        Assert.Equal(7, settings.Number("seed"));
        Assert.Equal(20, settings.Number("bootstrap"));
        Assert.Equal(2, settings.Items("candidates").Length);
        Assert.Contains("not Bootstrap=0", import.Errors);
    }

    [Fact]
    public async Task A_running_worker_follows_settings_that_another_changes_and_gives_the_results_of_a_fresh_store()
    {
        // The fleet drives further than this in a day, so the histories that the worker holds become wrong.
        string[] changed = ["Pipeline__History__MaxRatePerDay__km=40", "Pipeline__Drift__Threshold=9"];
        await using var fresh = await EmbeddedAsync(changed);
        await fresh.SendAsync(Pumps);
        await using var running = await EmbeddedAsync(_postgres);
        await running.SendAsync(Pumps);
        var before = await running.ResultsAsync();

        await using var other = await new WorkerInProcess([_postgres, "Pipeline__Roles=api", .. changed]).StartAsync();
        await running.IdleAsync();

        var settings = await SettingsOfModelAsync(running);
        Assert.Equal(9, settings.At("drift").Number("threshold"));
        Assert.NotEqual(before, await running.ResultsAsync());
        Assert.Equal(await fresh.ResultsAsync(), await running.ResultsAsync());

        // A command that only reads sees the records in the same way.
        var findings = await CommandInProcess.JsonAsync(["findings"], [_postgres]);
        Assert.NotEmpty(findings.Items("items"));
    }

    private static async Task<JsonElement> SettingsOfModelAsync(ServedWorker worker)
    {
        var model = await worker.GetAsync("components/pump/model");
        return model.At("lineage", "settings");
    }
}
