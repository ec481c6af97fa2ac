using System.Diagnostics;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Storage;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>
/// How fast a full quorum queue drains into an empty database, with fsync on. The paths take turns; the first round is for the JIT
/// compiler, and each rate is the median of three more, over the records after the first fifth.
/// </summary>
internal static class IngestSpeed
{
    public static async Task RunAsync(int records)
    {
        await using var servers = new TestServers();
        var broker = await servers.BrokerAsync();
        await using var client = await PlainClient.ConnectAsync(broker);
        await client.ResetAsync();
        string[] lines =
        [
            .. Messages.Fleet(records / 20, Messages.Part("pump")).Records().Take(records).Select(Messages.Text),
        ];
        async Task<double> DrainAsync(string[] sent, int perMessage, Func<Store, Task<IAsyncDisposable>> consume)
        {
            var database = await servers.NewDatabaseAsync();
            using var store = new Store(SqlDialect.Postgres(database), TimeProvider.System);
            await store.MigrateAsync(default);
            await client.PublishAsync(
                perMessage == 1 ? sent.Select(Encoding.UTF8.GetBytes) : sent.Chunk(perMessage).Select(Messages.Body)
            );
            await using var consumer = await consume(store);
            var (clock, warm, stored) = (new Stopwatch(), 0L, 0L);
            await Wait.UntilAsync(
                "the queue to drain",
                async () =>
                {
                    stored = await store.ReadAsync(
                        async db =>
                            consumer is LocalPipeline
                                ? (await db.Ledger.SingleAsync()).Records
                                : await db.Records.LongCountAsync(),
                        default
                    );
                    if (warm == 0 && stored >= sent.Length / 5)
                    {
                        (warm, clock) = (stored, Stopwatch.StartNew());
                    }

                    return stored == sent.Length;
                },
                1800,
                50
            );
            var rate = (stored - warm) / clock.Elapsed.TotalSeconds;
            await Task.Delay(1000);
            return rate;
        }

        await (await WorkerAsync(SqlDialect.Postgres(await servers.NewDatabaseAsync()), broker, client)).DisposeAsync();
        var rounds = new List<(double Single, double Bulk, double Serial, double Concurrent, double Copy)>();
        for (var round = 0; round < 4; round++)
        {
            rounds.Add(
                (
                    await DrainAsync(lines[..(records / 3)], 1, async store =>
                        await WorkerAsync(store.Dialect, broker, client)
                    ),
                    await DrainAsync(lines, 500, async store => await WorkerAsync(store.Dialect, broker, client)),
                    await DrainAsync(lines[..(records / 50)], 1, store => SaveEachThroughEfAsync(store, broker, 1)),
                    await DrainAsync(lines[..(records / 50)], 1, store => SaveEachThroughEfAsync(store, broker, 16)),
                    await BareCopyAsync(await servers.NewDatabaseAsync(), lines)
                )
            );
            Console.Error.WriteLine(rounds[^1]);
        }

        var timed = rounds[1..];
        double single = timed.Select(rates => rates.Single).Median(),
            bulk = timed.Select(rates => rates.Bulk).Median(),
            copy = timed.Select(rates => rates.Copy).Median();
        double serial = timed.Select(rates => rates.Serial).Median(),
            concurrent = timed.Select(rates => rates.Concurrent).Median();
        Markdown.Header("Path", "Records a second", "Ratio");
        Markdown.Row("A consumer that saves each message through EF", $"{serial:N0}", "");
        Markdown.Row("The same, 16 at a time", $"{concurrent:N0}", "");
        Markdown.Row(
            "relpipe, one record a message",
            $"{single:N0}",
            $"{single / serial:0.0} times the first, {single / concurrent:0.0} times the second"
        );
        Markdown.Row("Bare COPY of ready rows into the same table", $"{copy:N0}", "");
        Markdown.Row("relpipe, 500 records a message", $"{bulk:N0}", $"{bulk / copy:0%} of COPY");
    }

    private static async Task<LocalPipeline> WorkerAsync(SqlDialect dialect, string broker, PlainClient client)
    {
        var pipeline = await LocalPipeline.OpenAsync(
            new ConfigurationBuilder()
                .AddCommandLine(["Pipeline:Roles=ingest", "Logging:LogLevel:Default=Error"])
                .Build(),
            dialect,
            broker,
            default
        );
        await pipeline.StartAsync(default);
        await Wait.UntilAsync("the consumer", async () =>
            await client.QueueAsync(PlainClient.Records) is { ConsumerCount: 1 }
        );
        return pipeline;
    }

    private static async Task<IAsyncDisposable> SaveEachThroughEfAsync(Store store, string broker, ushort concurrency)
    {
        var connection = await new ConnectionFactory
        {
            Uri = new Uri(broker),
            ConsumerDispatchConcurrency = concurrency,
        }.CreateConnectionAsync();
        var channel = await connection.CreateChannelAsync();
        await channel.BasicQosAsync(0, 100, global: false);
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, delivery) =>
        {
            await using var db = store.Open();
            db.Records.Add(Row(delivery.Body.ToArray()));
            await db.SaveChangesAsync();
            await channel.BasicAckAsync(delivery.DeliveryTag, multiple: false);
        };
        await channel.BasicConsumeAsync(PlainClient.Records, autoAck: false, consumer);
        return connection;
    }

    private static async Task<double> BareCopyAsync(string database, string[] lines)
    {
        using var store = new Store(SqlDialect.Postgres(database), TimeProvider.System);
        await store.MigrateAsync(default);
        StoredRecord[] rows = [.. lines.Select(line => Row(Encoding.UTF8.GetBytes(line)))];
        await store.WriteAsync(db => store.Dialect.InsertAsync(db, rows[..(rows.Length / 5)], default), default);
        var clock = Stopwatch.StartNew();
        await store.WriteAsync(db => store.Dialect.InsertAsync(db, rows[(rows.Length / 5)..], default), default);
        return 0.8 * rows.Length / clock.Elapsed.TotalSeconds;
    }

    private static StoredRecord Row(byte[] body)
    {
        var record = RecordParser.Parse(body).Record!;
        return new StoredRecord
        {
            Type = record.Type,
            Id = record.Id,
            Revision = record.Revision,
            Batch = 1,
            Vehicle = (record as VehicleBoundRecord)?.Vehicle,
            Body = body,
        };
    }
}
