using System.Collections.Concurrent;
using System.Text.Json;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>
/// A producer and subscriber that knows only the documented names: no MassTransit, and none of our code.
/// </summary>
public sealed class PlainClient : IAsyncDisposable
{
    public const string Records = "reliability.records";

    private const string EventsExchange = "reliability.events";
    private const string EventsQueue = "relpipe-test.events";

    /// <summary>The most messages that wait for their confirmation at once.</summary>
    private const int ConfirmWindow = 500;

    /// <summary>Only ends a hang.</summary>
    private static readonly TimeSpan ConfirmPatience = TimeSpan.FromSeconds(60);

    /// <summary>Short, because the broker may have been killed.</summary>
    private static readonly TimeSpan ClosePatience = TimeSpan.FromSeconds(2);

    private readonly IConnection _connection;
    private readonly IChannel _channel;

    private PlainClient(IConnection connection, IChannel channel)
    {
        _connection = connection;
        _channel = channel;
    }

    public static async Task<PlainClient> ConnectAsync(string address)
    {
        var factory = new ConnectionFactory { Uri = new Uri(address), AutomaticRecoveryEnabled = false };
        var withConfirmations = new CreateChannelOptions(
            publisherConfirmationsEnabled: true,
            publisherConfirmationTrackingEnabled: true,
            outstandingPublisherConfirmationsRateLimiter: null
        );

        var connection = await factory.CreateConnectionAsync();
        var channel = await connection.CreateChannelAsync(withConfirmations);
        return new PlainClient(connection, channel);
    }

    /// <summary>Completes when the broker has confirmed every message.</summary>
    public async Task PublishAsync(
        IEnumerable<byte[]> bodies,
        string? messageId = null,
        string? contentType = null,
        string routingKey = ""
    )
    {
        var properties = new BasicProperties
        {
            Persistent = true,
            MessageId = messageId,
            ContentType = contentType,
        };
        foreach (var window in bodies.Chunk(ConfirmWindow))
        {
            var confirmations = window.Select(body =>
                _channel.BasicPublishAsync(Records, routingKey, mandatory: true, properties, body).AsTask()
            );
            await Task.WhenAll(confirmations).WaitAsync(ConfirmPatience);
        }
    }

    /// <summary>Collects events through a durable queue, so those sent while no one listens are kept.</summary>
    public async Task SubscribeAsync(ConcurrentQueue<ReceivedEvent> received)
    {
        var channel = await _connection.CreateChannelAsync();
        await channel.ExchangeDeclareAsync(EventsExchange, ExchangeType.Topic, durable: true);
        await channel.QueueDeclareAsync(
            EventsQueue,
            durable: true,
            exclusive: false,
            autoDelete: false,
            new Dictionary<string, object?> { ["x-queue-type"] = "quorum" }
        );
        await channel.QueueBindAsync(EventsQueue, EventsExchange, "#");

        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, delivery) =>
        {
            var body = JsonElement.Parse(delivery.Body.Span);
            received.Enqueue(new ReceivedEvent(delivery.RoutingKey, body, DateTime.UtcNow));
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
        catch (OperationInterruptedException missing) when (missing.ShutdownReason?.ReplyCode == Constants.NotFound)
        {
            return null;
        }
    }

    /// <summary>Messages in the queues to which MassTransit diverts what it cannot handle.</summary>
    public async Task<long> StrandedAsync()
    {
        var errors = await QueueAsync($"{Records}_error");
        var skipped = await QueueAsync($"{Records}_skipped");
        return (errors?.MessageCount ?? 0) + (skipped?.MessageCount ?? 0);
    }

    /// <summary>Deletes the queues, with whatever an earlier test left in them.</summary>
    public async Task ResetAsync()
    {
        await _channel.QueueDeleteAsync(Records);
        await _channel.QueueDeleteAsync(EventsQueue);
    }

    public async ValueTask DisposeAsync()
    {
        await _connection.AbortAsync(ClosePatience);
        _connection.Dispose();
    }
}

/// <summary>An event as a subscriber got it, and when.</summary>
public sealed record ReceivedEvent(string RoutingKey, JsonElement Body, DateTime At);
