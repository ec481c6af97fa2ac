using System.Text.RegularExpressions;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using ReliabilityPipeline.App.Commands;
using ReliabilityPipeline.App.Terminal;

namespace ReliabilityPipeline.PipelineTests.Broker;

/// <summary>Records in a broker reach the store that they are meant for, and no other.</summary>
public sealed class OwnStoreTests(TestServers servers, OwnBroker broker) : IClassFixture<OwnBroker>, IAsyncLifetime
{
    /// <summary>Only ends a worker that should have refused to start.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(45);

    private readonly Scratch _scratch = new();
    private PlainClient _client = null!;

    private string Broker => $"ConnectionStrings__RabbitMq={broker.Server.Address}";

    public async ValueTask InitializeAsync()
    {
        _client = await PlainClient.ConnectAsync(broker.Server.Address);
        await _client.ResetAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await _client.DisposeAsync();
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_broker_without_postgres_is_refused()
    {
        var refusal = await RefusalAsync([Broker]);

        Assert.Contains("ConnectionStrings__Postgres", refusal);
        Assert.Empty(Directory.GetFileSystemEntries(_scratch.Folder));
    }

    [Fact]
    public async Task A_folder_beside_postgres_is_refused()
    {
        var refusal = await RefusalAsync([await NewStoreAsync()], "--data", _scratch["data"]);

        Assert.Contains("--data", refusal);
    }

    [Fact]
    public async Task A_command_on_an_embedded_store_leaves_the_broker_alone()
    {
        var file = _scratch.Write("pumps.jsonl", string.Join('\n', Pumps));

        await using var connection = await new ConnectionFactory
        {
            Uri = new Uri(broker.Server.Address),
        }.CreateConnectionAsync(Stop);
        await using var channel = await connection.CreateChannelAsync(cancellationToken: Stop);
        var events = await channel.QueueDeclareAsync(cancellationToken: Stop);
        await channel.ExchangeDeclareAsync(
            "reliability.events",
            ExchangeType.Topic,
            durable: true,
            cancellationToken: Stop
        );
        await channel.QueueBindAsync(events, "reliability.events", "#", cancellationToken: Stop);

        var import = await CommandInProcess.RunAsync(["import", file], [.. QuickFits, Broker], folder: _scratch.Folder);

        Assert.Equal(0, import.ExitCode);
        Assert.Equal(0u, await channel.MessageCountAsync(events, Stop));
    }

    [Fact]
    public async Task A_copy_of_the_store_gets_no_record_even_while_no_worker_runs_until_it_is_told_to_take_over()
    {
        var production = await NewStoreAsync();
        var staging = await NewStoreAsync();
        await using (await EmbeddedAsync(production, Broker))
        {
            await CommandInProcess.JsonAsync(["copy", "postgres", _scratch["backup"]], [production]);
            await CommandInProcess.JsonAsync(["copy", _scratch["backup"], "postgres"], [staging]);
        }

        await _client.PublishAsync([Body(Pumps[..10])]);
        var refusal = await RefusalAsync([staging, Broker]);
        Assert.Equal(1u, (await _client.QueueAsync(PlainClient.Records))!.MessageCount);

        var takeOver = Regex.Match(refusal, @"Pipeline__TakeBrokerFrom=\S+").Value;
        await using var successor = await EmbeddedAsync(staging, Broker, takeOver);
        await successor.IdleAsync(records: 10);

        Assert.Contains("another store", await RefusalAsync([production, Broker]));
    }

    [Fact]
    public async Task A_worker_that_starts_before_the_broker_answers_takes_nothing_from_another_store_either()
    {
        await (await EmbeddedAsync(await NewStoreAsync(), Broker)).DisposeAsync();
        await _client.PublishAsync([Body(Pumps[..10])]);

        using var network = new LoopbackProxy(broker.Server.Port);
        network.Partition();
        var farBroker = $"ConnectionStrings__RabbitMq={broker.Server.AddressThrough(network)}";
        await using var stranger = new WorkerInProcess(await NewStoreAsync(), farBroker).Launch();
        await Wait.UntilAsync("the worker to answer", async () => await stranger.CountAsync("records") == 0);

        network.Heal();
        await Wait.UntilAsync("a verdict", async () =>
            stranger.Log.Contains("another store") || await stranger.CountAsync("records") > 0
        );

        Assert.Equal(0, await stranger.CountAsync("records"));
        Assert.False(await stranger.IsReadyAsync());
    }

    [Fact]
    public async Task The_login_of_a_producer_can_send_records_and_cannot_take_them()
    {
        await using var worker = await EmbeddedAsync(await NewStoreAsync(), Broker);
        (string, string?)[] passwords = [("PRODUCER_PASSWORD", "to-send"), ("SUBSCRIBER_PASSWORD", "to-listen")];
        await Child.RunAsync(
            ["bash", Repository.PathOf("infra/broker-logins.sh")],
            [.. broker.Server.ControlEnvironment, .. passwords]
        );

        await using var producer = await PlainClient.ConnectAsync(AddressOf("producer", "to-send"));
        await producer.PublishAsync([Body(Pumps[..10])]);
        await worker.IdleAsync(records: 10);
        await Assert.ThrowsAsync<OperationInterruptedException>(producer.ResetAsync);

        var factory = new ConnectionFactory { Uri = new Uri(AddressOf("subscriber", "to-listen")) };
        await using var subscriber = await factory.CreateConnectionAsync(Stop);
        await using var channel = await subscriber.CreateChannelAsync(cancellationToken: Stop);
        await channel.QueueDeclareAsync("subscriber.erp", durable: true, exclusive: false, cancellationToken: Stop);
        await channel.QueueBindAsync("subscriber.erp", "reliability.events", "#", cancellationToken: Stop);
        await Assert.ThrowsAsync<OperationInterruptedException>(() =>
            channel.BasicGetAsync(PlainClient.Records, autoAck: true, Stop)
        );
    }

    private string AddressOf(string user, string password) =>
        new UriBuilder(broker.Server.Address) { UserName = user, Password = password }.ToString();

    private async Task<string> NewStoreAsync() => $"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}";

    /// <summary>Asserts that <c>serve</c> does not start, and returns what it says.</summary>
    private async Task<string> RefusalAsync(string[] settings, params string[] options)
    {
        using var errors = new StringWriter();
        using var patience = new CancellationTokenSource(Patience);
        var shell = CommandInProcess.ShellOf(settings, input: "", _scratch.Folder, Stream.Null, errors);

        var exitCode = await CommandLine.RunAsync(
            ["serve", "--urls", $"http://127.0.0.1:{Child.FreePort()}", .. options],
            shell,
            patience.Token
        );

        Assert.Equal(ExitCodes.BadInput, exitCode);
        return errors.ToString();
    }
}
