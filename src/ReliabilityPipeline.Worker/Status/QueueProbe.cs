using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Worker.Bus;

namespace ReliabilityPipeline.Worker.Status;

/// <summary>What the broker says about the records that have not been stored yet.</summary>
/// <param name="Queued">Messages that wait for a worker.</param>
/// <param name="OtherHolders">Other workers that have messages in hand.</param>
internal sealed record QueueCounts(long Queued, long OtherHolders);

/// <summary>
/// Asks the broker about the queue of records, on a connection that never publishes and so is never blocked. AMQP does
/// not count the messages that consumers have in hand. A worker that has any therefore subscribes to an empty queue,
/// whose subscribers everyone can count, and which forgets a worker that dies.
/// </summary>
internal sealed class QueueProbe(BrokerConnection broker) : IAsyncDisposable
{
    private const string HoldersQueue = $"{Topology.RecordsExchange}.holders";

    /// <summary>Short, because a connection is mostly closed when the broker has stopped answering.</summary>
    private static readonly TimeSpan ClosePatience = TimeSpan.FromSeconds(1);

    private IConnection? _connection;
    private IChannel? _channel;
    private string? _subscription;

    /// <summary>Connects if need be. After a fault, dispose of the probe and make another.</summary>
    /// <param name="isHolding">Whether this worker has messages in hand.</param>
    public async Task<QueueCounts> ReadAsync(bool isHolding, CancellationToken cancellation)
    {
        var channel = await OpenChannelAsync(cancellation);
        await ShowHoldingAsync(channel, isHolding, cancellation);

        var holders = await channel.QueueDeclarePassiveAsync(HoldersQueue, cancellation);
        var otherHolders = Math.Max(0, (long)holders.ConsumerCount - (isHolding ? 1 : 0));
        return new QueueCounts(await CountQueuedAsync(channel, cancellation), otherHolders);
    }

    public async ValueTask DisposeAsync()
    {
        if (_connection is not null)
        {
            await _connection.AbortAsync(ClosePatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await _connection.DisposeAsync();
        }
    }

    private static async Task<long> CountQueuedAsync(IChannel channel, CancellationToken cancellation)
    {
        try
        {
            return await channel.MessageCountAsync(Topology.RecordsExchange, cancellation);
        }
        catch (OperationInterruptedException missing) when (IsNoSuchQueue(missing.ShutdownReason))
        {
            // No worker that ingests has started yet.
            return 0;
        }
    }

    /// <summary>A queue whose node is down is also "not found", but with other words, and may hold records.</summary>
    private static bool IsNoSuchQueue(ShutdownEventArgs? reason) =>
        reason?.ReplyCode == Constants.NotFound && reason.ReplyText.Contains("no queue", StringComparison.Ordinal);

    /// <summary>The broker closes a channel that asks about a queue which does not exist.</summary>
    private async Task<IChannel> OpenChannelAsync(CancellationToken cancellation)
    {
        if (_channel is { IsOpen: true })
        {
            return _channel;
        }

        _channel?.Dispose();
        _subscription = null;
        _connection ??= await broker.OpenAsync("relpipe watch", cancellation);
        _channel = await _connection.CreateChannelAsync(cancellationToken: cancellation);

        await _channel.QueueDeclareAsync(
            HoldersQueue,
            durable: true,
            exclusive: false,
            autoDelete: false,
            new Dictionary<string, object?> { [Headers.XQueueType] = "quorum" },
            cancellationToken: cancellation
        );
        return _channel;
    }

    private async Task ShowHoldingAsync(IChannel channel, bool isHolding, CancellationToken cancellation)
    {
        if (isHolding)
        {
            var consumer = new AsyncDefaultBasicConsumer(channel);
            _subscription ??= await channel.BasicConsumeAsync(HoldersQueue, autoAck: true, consumer, cancellation);
        }
        else if (_subscription is not null)
        {
            await channel.BasicCancelAsync(_subscription, noWait: false, cancellation);
            _subscription = null;
        }
    }
}
