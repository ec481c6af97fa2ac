using System.Collections.Concurrent;
using System.Text;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.TestBed.Faults;

/// <param name="Checks">What must hold afterwards: the name, the expected value and the one found.</param>
public sealed record CampaignReport(
    IReadOnlyDictionary<string, int> Faults,
    IReadOnlyDictionary<string, int> BadMessages,
    IReadOnlyList<(string Name, object Expected, object Found)> Checks
);

/// <summary>Three worker processes under load on servers of their own, while each of them is killed, paused or cut off.</summary>
public sealed class FaultCampaign : IAsyncDisposable
{
    private const int ConsumerTimeoutSeconds = 5,
        LeaseSeconds = 3;
    private static readonly string[] AllStages = ["ingest", .. Stages.All];
    private readonly LocalPostgres _postgres = new();
    private readonly LocalRabbit _rabbit = new()
    {
        ExtraSettings = $"consumer_timeout = {ConsumerTimeoutSeconds * 1000}",
    };
    private readonly ConcurrentQueue<ReceivedEvent> _events = [];
    private readonly Dictionary<string, int> _faults = [],
        _bad = [];
    private readonly Random _random;
    private readonly Tripwires _tripwires;
    private readonly WorkerProcess[] _workers;
    private PlainClient? _client;

    private FaultCampaign(int seed)
    {
        (_random, _tripwires) = (new Random(seed), new Tripwires(_postgres.ConnectionString));
        _workers =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(i => new WorkerProcess([
                    .. Messages.QuickFits,
                    $"Pipeline__LeaseSeconds={LeaseSeconds}",
                    $"ConnectionStrings__RabbitMq={_rabbit.Address}",
                    $"ConnectionStrings__Postgres={_postgres.ConnectionString};Application Name=worker{i};Options=-c idle_in_transaction_session_timeout={LeaseSeconds}s",
                ])),
        ];
    }

    /// <summary>The kinds of fault come round in turn, so twelve are one of each.</summary>
    public static async Task<CampaignReport> RunAsync(int faults, int seed, Action<string> progress)
    {
        await using var campaign = new FaultCampaign(seed);
        var fleet = Messages
            .Fleet(
                Math.Max(60, 2 * faults),
                Messages.Part("pump", 12_000),
                Messages.Part("valve"),
                Messages.Part(Tripwires.CursedComponent)
            )
            .Lines();
        var (declarations, events) = (
            fleet.Where(line => !line.Contains("\"at\"", StringComparison.Ordinal)).ToArray(),
            fleet.Where(line => line.Contains("\"at\"", StringComparison.Ordinal)).Shuffled(seed)
        );
        await campaign.StartAsync();
        await campaign.SendAsync(declarations);
        for (var i = 0; i < faults; i++)
        {
            var slice = events[(i * events.Length / faults)..((i + 1) * events.Length / faults)];
            var fault = await campaign.InjectAsync(i % (AllStages.Length + 4), () => campaign.SendAsync(slice));
            campaign._faults[fault] = campaign._faults.GetValueOrDefault(fault) + 1;
            progress($"{i + 1}: {fault}");
        }

        return new CampaignReport(campaign._faults, campaign._bad, await campaign.CheckAsync(fleet));
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var worker in _workers)
        {
            worker.Dispose();
        }

        if (_client is not null)
        {
            await _client.DisposeAsync();
        }

        await _rabbit.DisposeAsync();
        await _postgres.DisposeAsync();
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
        if (_client is not null)
        {
            await _client.DisposeAsync();
        }

        _client = await PlainClient.ConnectAsync(_rabbit.Address);
        await _client.SubscribeAsync(_events);
    }

    private async Task<string> InjectAsync(int kind, Func<Task> load)
    {
        var stage = AllStages[kind < AllStages.Length ? kind : _random.Next(AllStages.Length)];
        Task CatchAsync(Func<int, Task> strike) =>
            _tripwires.CatchAsync(stage, atCommit: _random.Next(2) == 0, load, strike);
        switch (kind - AllStages.Length)
        {
            case < 0:
                await CatchAsync(worker => Task.FromResult(_workers[worker].Launch()));
                return $"kill -9 of a worker in {stage}";
            case 0:
                await CatchAsync(_ => Task.Run(_rabbit.Kill));
                await _rabbit.StartAsync();
                await Wait.UntilAsync("the broker's queues", async () =>
                    await ConnectAsync()
                        .ContinueWith(connected => connected.IsCompletedSuccessfully, TaskScheduler.Default)
                );
                return "kill -9 of RabbitMQ";
            case 1:
                await CatchAsync(_ => Task.Run(_postgres.Kill));
                await _postgres.StartAsync();
                return "kill -9 of PostgreSQL";
            case 2:
                _postgres.Kill();
                await load();
                await Task.Delay(TimeSpan.FromSeconds(ConsumerTimeoutSeconds + 3));
                await _postgres.StartAsync();
                return "a database outage longer than the consumer timeout";
            default:
                Child? paused = null;
                await CatchAsync(worker => (paused = _workers[worker].Process).SignalAsync("STOP"));
                await Task.Delay(TimeSpan.FromSeconds(2 * LeaseSeconds + 1));
                await paused!.SignalAsync("CONT");
                return "a worker paused past its lease";
        }
    }

    /// <summary>Messages of mixed sizes, all with one message id, among repeats and rubbish.</summary>
    private async Task SendAsync(string[] records)
    {
        var bodies = records.Chunk(1 + _random.Next(20)).Select(Messages.Body).ToList();
        Add("duplicate", [.. bodies.Where(_ => _random.Next(5) == 0)]);
        Add("poison", [Encoding.UTF8.GetBytes($"{{\"type\": \0 {_random.NextInt64()}")]);
        if (_random.Next(4) == 0)
        {
            Add(
                "oversized",
                [
                    Encoding.UTF8.GetBytes(
                        $"{{\"type\":\"vehicle\",\"id\":\"{_random.NextInt64()}{new string('x', 2 * Files.Limits.RecordBytes)}\"}}"
                    ),
                ]
            );
        }

        await _client!.PublishAsync(bodies.Shuffled(_random.Next()), messageId: "00000000-0000-0000-0000-000000000001");

        void Add(string kind, byte[][] messages)
        {
            bodies.AddRange(messages);
            _bad[kind] = _bad.GetValueOrDefault(kind) + messages.Length;
        }
    }

    private async Task<List<(string, object, object)>> CheckAsync(string[] fleet)
    {
        await Task.WhenAll(_workers.Select(worker => worker.ReadyAsync()));
        var (api, rejects) = (_workers[0], _bad["poison"] + _bad.GetValueOrDefault("oversized"));
        await Wait.UntilAsync("everything but the failing component", async () =>
            await api.GetAsync("status") is var status
            && status.Number("records") >= fleet.Length
            && status.Number("rejects") >= rejects
            && status
                .GetProperty("pending")
                .EnumerateArray()
                .Select(work => work.Text("key"))
                .SequenceEqual([Tripwires.CursedComponent])
        );
        var levelsBesideTheCurse = (await api.ItemsAsync("stock-levels")).Length;
        await _tripwires.LiftCurseAsync();
        await api.IdleAsync();

        using var undisturbed = await new WorkerProcess(Messages.QuickFits).StartAsync();
        await undisturbed.SendAsync(fleet);
        var sent = (
            (Guid[])(await Sql.ScalarAsync(_postgres.ConnectionString, "SELECT array_agg(event_id) FROM outbox"))!
        ).ToHashSet();
        int Arrived() =>
            _events.Select(received => received.Body.GetProperty("eventId").GetGuid()).Intersect(sent).Count();
        for (var patience = 0; patience < 100 && Arrived() < sent.Count; patience++)
        {
            await Task.Delay(100);
        }

        return
        [
            (
                "Confirmed records stored, each once",
                (long)fleet.Length,
                (await Sql.ScalarAsync(_postgres.ConnectionString, "SELECT count(*) FROM records"))!
            ),
            (
                "Bad messages kept as rejects, each once",
                (long)rejects,
                (await Sql.ScalarAsync(_postgres.ConnectionString, "SELECT count(*) FROM rejects"))!
            ),
            ("Stock levels published while one component's refit failed", 2, levelsBesideTheCurse),
            (
                "Results equal an undisturbed embedded run's",
                true,
                await undisturbed.ResultsAsync() == await api.ResultsAsync()
            ),
            ("Committed events that arrived", sent.Count, Arrived()),
            (
                "Model versions whose event arrived",
                (await api.ItemsAsync("components")).Sum(model => (int)model.Number("version")),
                _events
                    .Where(received => received.RoutingKey == "model.updated")
                    .DistinctBy(received => (received.Body.Text("component"), received.Body.Number("version")))
                    .Count()
            ),
            (
                "Messages left in the records, error or skipped queues",
                0L,
                await _client!.StrandedAsync() + (await _client.QueueAsync(PlainClient.Records))!.MessageCount
            ),
        ];
    }
}
