using System.Diagnostics;
using System.Text;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>The two ways of storing records that ingestion is compared with: a plain consumer, and bare COPY.</summary>
internal static class IngestBaselines
{
    /// <summary>More messages than are ever saved at once, so that the consumer does not wait for the broker.</summary>
    private const ushort Prefetch = 100;

    /// <summary>Starts a consumer that saves each message in its own transaction. Disposing of it stops it.</summary>
    public static async Task<IAsyncDisposable> SaveEachThroughEfAsync(Store store, string broker, ushort concurrency)
    {
        var factory = new ConnectionFactory { Uri = new Uri(broker), ConsumerDispatchConcurrency = concurrency };
        var connection = await factory.CreateConnectionAsync();
        var channel = await connection.CreateChannelAsync();
        await channel.BasicQosAsync(prefetchSize: 0, Prefetch, global: false);

        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, delivery) =>
        {
            await using var db = store.Open();
            db.Records.Add(ToRow(delivery.Body.ToArray()));
            await db.SaveChangesAsync();
            await channel.BasicAckAsync(delivery.DeliveryTag, multiple: false);
        };

        await channel.BasicConsumeAsync(PlainClient.Records, autoAck: false, consumer);
        return connection;
    }

    /// <summary>The records a second at which ready rows go into the table.</summary>
    public static async Task<double> BareCopyRateAsync(Store store, string[] lines)
    {
        StoredRecord[] rows = [.. lines.Select(line => ToRow(Encoding.UTF8.GetBytes(line)))];

        var warmUpRows = rows.Length / IngestSpeed.WarmUpDivisor;
        await store.WriteAsync(db => store.Dialect.InsertAsync(db, rows[..warmUpRows], default), default);

        var clock = Stopwatch.StartNew();
        await store.WriteAsync(db => store.Dialect.InsertAsync(db, rows[warmUpRows..], default), default);

        const double timedShare = 1 - 1.0 / IngestSpeed.WarmUpDivisor;
        return timedShare * rows.Length / clock.Elapsed.TotalSeconds;
    }

    private static StoredRecord ToRow(byte[] body)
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
