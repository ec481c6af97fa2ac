using System.Collections.Concurrent;
using System.Text;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.TestBed.Faults;

/// <summary>
/// Three worker processes under load on servers of their own, while each of them is killed, paused or cut off.
/// </summary>
public sealed class FaultCampaign : IAsyncDisposable
{
    private const int Workers = 3;

    // Both are short, so that a fault of a few seconds outlasts them.
    private const int ConsumerTimeoutSeconds = 5;
    private const int LeaseSeconds = 3;

    /// <summary>The faults besides the kill of a worker in each stage.</summary>
    private const int OtherFaults = 4;

    /// <summary>Every message carries this id, which must not make the worker drop any.</summary>
    private const string SharedMessageId = "00000000-0000-0000-0000-000000000001";

    private static readonly string[] AllStages = ["ingest", .. Stages.All];

    /// <summary>Without a system, the systems stage would never run.</summary>
    private static readonly SystemRecord FuelSystem = new()
    {
        Id = "fuel",
        System = "fuel",
        Diagram = new DiagramBlock(Series: [new("pump"), new("valve")]),
    };

    private readonly LocalPostgres _postgres = new();
    private readonly LocalRabbit _rabbit = new()
    {
        ExtraSettings = $"consumer_timeout = {ConsumerTimeoutSeconds * 1000}",
    };
    private readonly ConcurrentQueue<ReceivedEvent> _events = [];
    private readonly Dictionary<string, int> _faults = [];
    private readonly Dictionary<string, int> _badMessages = [];
    private readonly Random _random;
    private readonly Tripwires _tripwires;
    private readonly WorkerProcess[] _workers;
    private PlainClient? _client;

    private FaultCampaign(int seed)
    {
        _random = new Random(seed);
        _tripwires = new Tripwires(_postgres.ConnectionString);
        _workers = [.. Enumerable.Range(0, Workers).Select(NewWorker)];
    }

    /// <summary>The kinds of fault come round in turn, so eleven are one of each.</summary>
    public static async Task<CampaignReport> RunAsync(int faults, int seed, Action<string> progress)
    {
        var vehicles = Math.Max(60, 2 * faults);
        var fleet = Messages.Fleet(
            vehicles,
            Messages.Part("pump", 12_000),
            Messages.Part("valve"),
            Messages.Part(Tripwires.CursedComponent)
        );
        List<FieldRecord> records = [.. fleet.Records(), FuelSystem];
        var declarations = records.Where(record => !IsDated(record)).Select(Messages.Text).ToArray();
        var events = records.Where(IsDated).Select(Messages.Text).Shuffled(seed);

        await using var campaign = new FaultCampaign(seed);
        await campaign.StartAsync();
        await campaign.SendAsync(declarations);
        for (var i = 0; i < faults; i++)
        {
            var start = i * events.Length / faults;
            var end = (i + 1) * events.Length / faults;
            var kind = i % (AllStages.Length + OtherFaults);
            var fault = await campaign.InjectAsync(kind, () => campaign.SendAsync(events[start..end]));
            Tally(campaign._faults, fault, 1);
            progress($"{i + 1}: {fault}");
        }

        var checks = await campaign.AuditAsync([.. records.Select(Messages.Text)]);
        return new CampaignReport(campaign._faults, campaign._badMessages, checks);
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var worker in _workers)
        {
            worker.Dispose();
        }

        await DisconnectAsync();
        await _rabbit.DisposeAsync();
        await _postgres.DisposeAsync();
    }

    private static bool IsDated(FieldRecord record) => record is VehicleEventRecord or StockRecord;

    private static void Tally(Dictionary<string, int> counts, string kind, int more) =>
        counts[kind] = counts.GetValueOrDefault(kind) + more;

    private WorkerProcess NewWorker(int number)
    {
        var database =
            $"{_postgres.ConnectionString};Application Name={Tripwires.ApplicationName(number)};"
            + $"Options=-c idle_in_transaction_session_timeout={LeaseSeconds}s";
        return new WorkerProcess([
            .. Messages.QuickFits,
            $"Pipeline__LeaseSeconds={LeaseSeconds}",
            $"ConnectionStrings__RabbitMq={_rabbit.Address}",
            $"ConnectionStrings__Postgres={database}",
        ]);
    }

    private async Task StartAsync()
    {
        await Task.WhenAll(_postgres.StartAsync(), _rabbit.StartAsync());
        await ConnectAsync();
        await Task.WhenAll(_workers.Select(worker => worker.StartAsync()));
        await _tripwires.InstallAsync();
    }

    private async Task ConnectAsync()
    {
        await DisconnectAsync();
        _client = await PlainClient.ConnectAsync(_rabbit.Address);
        await _client.SubscribeAsync(_events);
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

    /// <summary>The first kinds kill a worker in each stage in turn. Returns the fault's name.</summary>
    private Task<string> InjectAsync(int kind, Func<Task> load)
    {
        if (kind < AllStages.Length)
        {
            return KillWorkerAsync(AllStages[kind], load);
        }

        var stage = AllStages[_random.Next(AllStages.Length)];
        return (kind - AllStages.Length) switch
        {
            0 => KillBrokerAsync(stage, load),
            1 => KillDatabaseAsync(stage, load),
            2 => KeepDatabaseDownAsync(load),
            _ => PauseWorkerAsync(stage, load),
        };
    }

    private async Task<string> KillWorkerAsync(string stage, Func<Task> load)
    {
        // Launching a worker kills its running process first.
        await CatchAsync(stage, load, worker => Task.FromResult(_workers[worker].Launch()));
        return $"kill -9 of a worker in {stage}";
    }

    private async Task<string> KillBrokerAsync(string stage, Func<Task> load)
    {
        await CatchAsync(stage, load, _ => Task.Run(_rabbit.Kill));
        await _rabbit.StartAsync();
        await Wait.UntilAsync("the broker's queues", TryConnectAsync);
        return "kill -9 of RabbitMQ";
    }

    private async Task<string> KillDatabaseAsync(string stage, Func<Task> load)
    {
        await CatchAsync(stage, load, _ => Task.Run(_postgres.Kill));
        await _postgres.StartAsync();
        return "kill -9 of PostgreSQL";
    }

    private async Task<string> KeepDatabaseDownAsync(Func<Task> load)
    {
        _postgres.Kill();
        await load();
        await Task.Delay(TimeSpan.FromSeconds(ConsumerTimeoutSeconds + 3));
        await _postgres.StartAsync();
        return "a database outage longer than the consumer timeout";
    }

    private async Task<string> PauseWorkerAsync(string stage, Func<Task> load)
    {
        Child? paused = null;
        await CatchAsync(stage, load, worker =>
        {
            paused = _workers[worker].Process;
            return paused.SignalAsync("STOP");
        });
        await Task.Delay(TimeSpan.FromSeconds(2 * LeaseSeconds + 1));
        await paused!.SignalAsync("CONT");
        return "a worker paused past its lease";
    }

    private Task CatchAsync(string stage, Func<Task> load, Func<int, Task> strike) =>
        _tripwires.CatchAsync(stage, atCommit: OneIn(2), load, strike);

    /// <summary>Messages of mixed sizes, all with one message id, among repeats and rubbish.</summary>
    private async Task SendAsync(string[] records)
    {
        var recordsPerMessage = 1 + _random.Next(20);
        var bodies = records.Chunk(recordsPerMessage).Select(Messages.Body).ToList();

        AddBad("duplicate", [.. bodies.Where(_ => OneIn(5))]);
        AddBad("poison", [PoisonMessage()]);
        if (OneIn(4))
        {
            AddBad("oversized", [OversizedMessage()]);
        }

        await _client!.PublishAsync(bodies.Shuffled(_random.Next()), SharedMessageId);

        void AddBad(string kind, byte[][] messages)
        {
            bodies.AddRange(messages);
            Tally(_badMessages, kind, messages.Length);
        }
    }

    private bool OneIn(int cases) => _random.Next(cases) == 0;

    /// <summary>Broken JSON with a NUL in it. The number makes it a reject of its own.</summary>
    private byte[] PoisonMessage() => Encoding.UTF8.GetBytes($"{{\"type\": \0 {_random.NextInt64()}");

    private byte[] OversizedMessage()
    {
        var id = $"{_random.NextInt64()}{new string('x', 2 * Files.Limits.RecordBytes)}";
        return Encoding.UTF8.GetBytes($$"""{"type":"vehicle","id":"{{id}}"}""");
    }

    private async Task<List<CampaignCheck>> AuditAsync(string[] fleet)
    {
        await Task.WhenAll(_workers.Select(worker => worker.ReadyAsync()));

        var rejects = _badMessages["poison"] + _badMessages.GetValueOrDefault("oversized");
        var audit = new CampaignAudit(_workers[0], _postgres.ConnectionString, _client!, _tripwires, _events);
        return await audit.RunAsync(fleet, rejects);
    }
}
