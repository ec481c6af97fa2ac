using System.Collections.Concurrent;
using System.Text.Json;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>A producer and subscriber that knows only the documented names: no MassTransit, and none of our code.</summary>
public sealed class PlainClient : IAsyncDisposable
{
    public const string Records = "reliability.records";
    private const string EventsQueue = "relpipe-test.events";
    private readonly IConnection _connection;
    private readonly IChannel _channel;

    private PlainClient(IConnection connection, IChannel channel) => (_connection, _channel) = (connection, channel);

    public static async Task<PlainClient> ConnectAsync(string address)
    {
        var connection = await new ConnectionFactory
        {
            Uri = new Uri(address),
            AutomaticRecoveryEnabled = false,
        }.CreateConnectionAsync();
        return new PlainClient(
            connection,
            await connection.CreateChannelAsync(
                new CreateChannelOptions(true, true, outstandingPublisherConfirmationsRateLimiter: null)
            )
        );
    }

    /// <summary>Completes when the broker has confirmed every message.</summary>
    public async Task PublishAsync(IEnumerable<byte[]> bodies, string? messageId = null, string? contentType = null)
    {
        var properties = new BasicProperties
        {
            Persistent = true,
            MessageId = messageId,
            ContentType = contentType,
        };
        foreach (var window in bodies.Chunk(500))
        {
            await Task.WhenAll(
                    window.Select(body =>
                        _channel.BasicPublishAsync(Records, "", mandatory: true, properties, body).AsTask()
                    )
                )
                .WaitAsync(TimeSpan.FromSeconds(60));
        }
    }

    /// <summary>Collects events through a durable queue, so those sent while no one listens are kept.</summary>
    public async Task SubscribeAsync(ConcurrentQueue<ReceivedEvent> received)
    {
        var channel = await _connection.CreateChannelAsync();
        await channel.ExchangeDeclareAsync("reliability.events", ExchangeType.Topic, durable: true);
        await channel.QueueDeclareAsync(
            EventsQueue,
            durable: true,
            exclusive: false,
            autoDelete: false,
            new Dictionary<string, object?> { ["x-queue-type"] = "quorum" }
        );
        await channel.QueueBindAsync(EventsQueue, "reliability.events", "#");
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, delivery) =>
        {
            received.Enqueue(
                new ReceivedEvent(delivery.RoutingKey, JsonElement.Parse(delivery.Body.Span), DateTime.UtcNow)
            );
            await channel.BasicAckAsync(delivery.DeliveryTag, multiple: false);
        };
        await channel.BasicConsumeAsync(EventsQueue, autoAck: false, consumer);
    }

    /// <summary>Null if there is no such queue.</summary>
    public async Task<QueueDeclareOk?> QueueAsync(string name)
    {
        await using var channel = await _connection.CreateChannelAsync();
        try
        {
            return await channel.QueueDeclarePassiveAsync(name);
        }
        catch (OperationInterruptedException missing) when (missing.ShutdownReason?.ReplyCode == 404)
        {
            return null;
        }
    }

    /// <summary>Messages in the queues to which MassTransit diverts what it cannot handle.</summary>
    public async Task<long> StrandedAsync() =>
        ((await QueueAsync($"{Records}_error"))?.MessageCount ?? 0)
        + ((await QueueAsync($"{Records}_skipped"))?.MessageCount ?? 0);

    public async Task ResetAsync()
    {
        foreach (var queue in new[] { Records, EventsQueue })
        {
            await _channel.QueueDeleteAsync(queue);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _connection.AbortAsync(TimeSpan.FromSeconds(2));
        _connection.Dispose();
    }
}

public sealed record ReceivedEvent(string RoutingKey, JsonElement Body, DateTime At);
