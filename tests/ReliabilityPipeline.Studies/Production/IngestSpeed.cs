using System.Diagnostics;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>
/// How fast a full quorum queue drains into an empty database, with fsync on. The paths take turns; the first round is
/// for the JIT compiler, and each rate is the median of three more, over the records after the first fifth.
/// </summary>
internal sealed class IngestSpeed(TestServers servers, string broker, PlainClient client)
{
    /// <summary>The first fifth of the records warms a path up, and is not timed.</summary>
    public const int WarmUpDivisor = 5;

    /// <summary>One for the JIT compiler, and three to take the median of.</summary>
    private const int Rounds = 4;

    /// <summary>A vehicle yields more records than this, so the fleet has enough of them.</summary>
    private const int MinRecordsPerVehicle = 20;

    private const int RecordsPerBulkMessage = 500;
    private const ushort EfConcurrency = 16;

    // The slower paths get a third and a fiftieth of the records, so that their turns do not take much longer.
    private const int SingleRecordDivisor = 3;
    private const int EfDivisor = 50;

    /// <summary>Only ends a hang.</summary>
    private const double DrainLimitSeconds = 1800;

    /// <summary>The clock starts and stops at a poll, so polls are frequent.</summary>
    private const int PollMilliseconds = 50;

    /// <summary>Lets the last acknowledgements reach the broker before the consumer closes.</summary>
    private const int SettleMilliseconds = 1000;

    public static async Task RunAsync(int records)
    {
        await using var servers = new TestServers();
        var broker = await servers.BrokerAsync();
        await using var client = await PlainClient.ConnectAsync(broker);
        await client.ResetAsync();

        var fleet = Messages.Fleet(records / MinRecordsPerVehicle, Messages.Part("pump"));
        string[] lines = [.. fleet.Records().Take(records).Select(Messages.Text)];

        var study = new IngestSpeed(servers, broker, client);
        await study.DeclareQueueAsync();

        var rounds = new List<Rates>();
        for (var round = 0; round < Rounds; round++)
        {
            var rates = await study.MeasureRoundAsync(lines, records);
            rounds.Add(rates);
            Console.Error.WriteLine(rates);
        }

        PrintMedians(rounds[1..]);
    }

    private static void PrintMedians(List<Rates> rounds)
    {
        var single = rounds.Select(rates => rates.Single).Median();
        var bulk = rounds.Select(rates => rates.Bulk).Median();
        var serial = rounds.Select(rates => rates.SerialEf).Median();
        var concurrent = rounds.Select(rates => rates.ConcurrentEf).Median();
        var copy = rounds.Select(rates => rates.Copy).Median();

        Markdown.Header("Path", "Records a second", "Ratio");
        Markdown.Row("A consumer that saves each message through EF", $"{serial:N0}", "");
        Markdown.Row($"The same, {EfConcurrency} at a time", $"{concurrent:N0}", "");
        Markdown.Row(
            "relpipe, one record a message",
            $"{single:N0}",
            $"{single / serial:0.0} times the first, {single / concurrent:0.0} times the second"
        );
        Markdown.Row("Bare COPY of ready rows into the same table", $"{copy:N0}", "");
        Markdown.Row($"relpipe, {RecordsPerBulkMessage} records a message", $"{bulk:N0}", $"{bulk / copy:0%} of COPY");
    }

    /// <summary>A worker declares the queue as it starts, and the queue must exist before it can be filled.</summary>
    private async Task DeclareQueueAsync()
    {
        var database = await servers.NewDatabaseAsync();
        var worker = await StartWorkerAsync(SqlDialect.Postgres(database));
        await worker.DisposeAsync();
    }

    private async Task<Rates> MeasureRoundAsync(string[] lines, int records)
    {
        var singleLines = lines[..(records / SingleRecordDivisor)];
        var efLines = lines[..(records / EfDivisor)];

        var single = await WorkerRateAsync(singleLines.Select(Encoding.UTF8.GetBytes), singleLines.Length);
        var bulk = await WorkerRateAsync(lines.Chunk(RecordsPerBulkMessage).Select(Messages.Body), lines.Length);
        var serialEf = await EfRateAsync(efLines, concurrency: 1);
        var concurrentEf = await EfRateAsync(efLines, EfConcurrency);
        var copy = await CopyRateAsync(lines);

        return new Rates(single, bulk, serialEf, concurrentEf, copy);
    }

    private async Task<double> WorkerRateAsync(IEnumerable<byte[]> messages, int records)
    {
        using var store = await EmptyStoreAsync();
        await client.PublishAsync(messages);
        await using var worker = await StartWorkerAsync(store.Dialect);

        Task<long> CountStoredAsync() => store.ReadAsync(async db => (await db.Ledger.SingleAsync()).Records, default);

        return await DrainRateAsync(records, CountStoredAsync);
    }

    private async Task<double> EfRateAsync(string[] lines, ushort concurrency)
    {
        using var store = await EmptyStoreAsync();
        await client.PublishAsync(lines.Select(Encoding.UTF8.GetBytes));
        await using var consumer = await IngestBaselines.SaveEachThroughEfAsync(store, broker, concurrency);

        // This consumer keeps no ledger, so its rows are counted.
        Task<long> CountStoredAsync() => store.ReadAsync(db => db.Records.LongCountAsync(), default);

        return await DrainRateAsync(lines.Length, CountStoredAsync);
    }

    private async Task<double> CopyRateAsync(string[] lines)
    {
        using var store = await EmptyStoreAsync();
        return await IngestBaselines.BareCopyRateAsync(store, lines);
    }

    /// <summary>The records a second, from the end of the warm-up until all are stored.</summary>
    private static async Task<double> DrainRateAsync(int records, Func<Task<long>> countStored)
    {
        var clock = new Stopwatch();
        var stored = 0L;
        var storedInWarmUp = 0L;

        async Task<bool> IsDrainedAsync()
        {
            stored = await countStored();

            var warmUpJustEnded = storedInWarmUp == 0 && stored >= records / WarmUpDivisor;
            if (warmUpJustEnded)
            {
                storedInWarmUp = stored;
                clock.Restart();
            }

            return stored == records;
        }

        await Wait.UntilAsync("the queue to drain", IsDrainedAsync, DrainLimitSeconds, PollMilliseconds);
        var rate = (stored - storedInWarmUp) / clock.Elapsed.TotalSeconds;

        await Task.Delay(SettleMilliseconds);
        return rate;
    }

    private async Task<Store> EmptyStoreAsync()
    {
        var database = await servers.NewDatabaseAsync();
        var store = new Store(SqlDialect.Postgres(database), TimeProvider.System);
        await store.MigrateAsync(default);
        return store;
    }

    /// <summary>Starts a worker that only ingests, and waits until it is consuming.</summary>
    private async Task<LocalPipeline> StartWorkerAsync(SqlDialect dialect)
    {
        string[] settings = ["Pipeline:Roles=ingest", "Logging:LogLevel:Default=Error"];
        var configuration = new ConfigurationBuilder().AddCommandLine(settings).Build();

        var pipeline = await LocalPipeline.OpenAsync(Shell.OfProcess(), configuration, dialect, broker, default);
        await pipeline.StartAsync(default);
        await Wait.UntilAsync("the consumer", async () =>
            await client.QueueAsync(PlainClient.Records) is { ConsumerCount: 1 }
        );
        return pipeline;
    }

    /// <summary>Each path's records a second in one round.</summary>
    private sealed record Rates(double Single, double Bulk, double SerialEf, double ConcurrentEf, double Copy)
    {
        public override string ToString() => $"({Single}, {Bulk}, {SerialEf}, {ConcurrentEf}, {Copy})";
    }
}
