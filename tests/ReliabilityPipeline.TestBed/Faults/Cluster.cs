using System.Collections.Concurrent;
using Npgsql;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.TestBed.Faults;

/// <summary>A worker, and the network between it and each server.</summary>
internal sealed record ClusterNode(WorkerProcess Worker, LoopbackProxy ToDatabase, LoopbackProxy ToBroker);

/// <summary>What a campaign does its harm to: three workers, their two servers, and a client of the broker.</summary>
internal sealed class Cluster : IAsyncDisposable
{
    // All three are short, so that a fault of a few seconds outlasts them.
    public const int ConsumerTimeoutSeconds = 5;
    public const int LeaseSeconds = 3;
    private const int StallSeconds = 2;

    private const int WorkerCount = 3;

    /// <summary>Fewer than any fault sends, so that each can catch a worker while it cleans.</summary>
    private const int RecordsPerCleaning = 25;

    private PlainClient? _client;

    public Cluster()
    {
        Tripwires = new Tripwires(Postgres.ConnectionString);
        Nodes = [.. Enumerable.Range(0, WorkerCount).Select(NewNode)];
    }

    /// <summary>Those that results depend on. The campaign's fleet is larger than is held, and so is sampled.</summary>
    public static string[] Settings { get; } = [.. Messages.QuickFits, "Pipeline__History__VehiclesHeld=50"];

    /// <summary>Its log is kept small, to fit on the <see cref="DatabaseDisk"/>.</summary>
    public LocalPostgres Postgres { get; } = new() { ExtraSettings = "max_wal_size = 128MB" };

    /// <summary>The size is the default of RabbitMQ 3, which version 4 has lowered.</summary>
    public LocalRabbit Rabbit { get; } =
        new() { ExtraSettings = $"consumer_timeout = {ConsumerTimeoutSeconds * 1000}\nmax_message_size = {128 << 20}" };

    /// <summary>Null for a user who may not mount one.</summary>
    public SmallDisk? DatabaseDisk { get; private set; }

    public Tripwires Tripwires { get; }

    public ClusterNode[] Nodes { get; }

    public IEnumerable<WorkerProcess> Workers => Nodes.Select(node => node.Worker);

    public PlainClient Client => _client ?? throw new InvalidOperationException("The cluster has not been started.");

    public ConcurrentQueue<ReceivedEvent> Events { get; } = [];

    public async Task StartAsync()
    {
        DatabaseDisk = await SmallDisk.TryMountAsync(Postgres.Scratch.Folder);
        await Task.WhenAll(Postgres.StartAsync(), Rabbit.StartAsync());
        await ConnectAsync();
        await Task.WhenAll(Workers.Select(worker => worker.StartAsync()));
        await Tripwires.InstallAsync();
    }

    public Task ReadyAsync() => Task.WhenAll(Workers.Select(worker => worker.ReadyAsync()));

    public async Task RestartBrokerAsync()
    {
        await Rabbit.StartAsync();
        await Wait.UntilAsync("the broker's queues", TryConnectAsync);
    }

    public Task<object?> SqlAsync(string query) => Sql.ScalarAsync(Postgres.ConnectionString, query);

    public async ValueTask DisposeAsync()
    {
        foreach (var (worker, toDatabase, toBroker) in Nodes)
        {
            worker.Dispose();
            toDatabase.Dispose();
            toBroker.Dispose();
        }

        if (DatabaseDisk is not null)
        {
            await DatabaseDisk.DisposeAsync();
        }

        await DisconnectAsync();
        await Rabbit.DisposeAsync();
        await Postgres.DisposeAsync();
    }

    private ClusterNode NewNode(int number)
    {
        var toDatabase = new LoopbackProxy(Postgres.Port);
        var toBroker = new LoopbackProxy(Rabbit.Port);
        var database = new NpgsqlConnectionStringBuilder(Postgres.ConnectionString)
        {
            Port = toDatabase.Port,
            ApplicationName = Tripwires.ApplicationName(number),
            Options = $"-c idle_in_transaction_session_timeout={LeaseSeconds}s",
        };

        var worker = new WorkerProcess([
            .. Settings,
            $"Pipeline__RecordsPerCleaning={RecordsPerCleaning}",
            "Pipeline__SweepSeconds=1",
            $"Pipeline__LeaseSeconds={LeaseSeconds}",
            $"Pipeline__StallSeconds={StallSeconds}",
            $"ConnectionStrings__RabbitMq={Rabbit.AddressThrough(toBroker)}",
            $"ConnectionStrings__Postgres={database}",
            .. WorkerProcess.ShortLived,
        ]);
        return new ClusterNode(worker, toDatabase, toBroker);
    }

    private async Task ConnectAsync()
    {
        await DisconnectAsync();
        _client = await PlainClient.ConnectAsync(Rabbit.Address);
        await _client.SubscribeAsync(Events);
    }

    private async Task<bool> TryConnectAsync()
    {
        var connecting = ConnectAsync();
        await connecting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return connecting.IsCompletedSuccessfully;
    }

    private async Task DisconnectAsync()
    {
        if (_client is not null)
        {
            await _client.DisposeAsync();
        }
    }
}
