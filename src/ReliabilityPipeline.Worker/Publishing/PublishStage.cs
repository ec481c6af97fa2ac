using MassTransit;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Outbox;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Webhooks;

namespace ReliabilityPipeline.Worker.Publishing;

/// <summary>Sends one destination's events in order.</summary>
/// <remarks>
/// The outbox rows of the lease's destination enter, and messages to the broker or posts to a webhook leave. An event
/// is marked only after it is confirmed, so delivery is at least once.
/// </remarks>
/// <param name="bus">Null without a broker.</param>
internal sealed class PublishStage(
    Store store,
    PipelineOptions options,
    ILogger<PublishStage> logger,
    IBus? bus = null,
    BrokerOwnership? ownership = null
) : IStage, IDisposable
{
    /// <summary>A broker that is away would otherwise hold the run until the stage times out.</summary>
    private static readonly TimeSpan BrokerPatience = TimeSpan.FromSeconds(10);

    /// <summary>Short and never growing, so that events flow again as soon as the broker is back.</summary>
    private static readonly TimeSpan BrokerRetryPause = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, WebhookQueue> _webhooks = options.Webhooks.ToDictionary(
        webhook => webhook.Destination,
        webhook => new WebhookQueue(webhook, store, logger)
    );

    public string Name => Stages.Publish;

    public bool Handles(string key) => store.OwnDestinations.Contains(key);

    public async Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
    {
        if (lease.Key != Stages.Bus)
        {
            return await _webhooks[lease.Key].RunAsync(lease, cancellation);
        }

        while (await store.OldestQueuedAsync(Stages.Bus, cancellation) is { Count: > 0 } queued)
        {
            await SendAndMarkAsync(queued, cancellation);
        }

        return StageResult.Nothing;
    }

    public void Dispose()
    {
        foreach (var webhook in _webhooks.Values)
        {
            webhook.Dispose();
        }
    }

    /// <summary>Those that were confirmed are marked even if a later one fails.</summary>
    private async Task SendAndMarkAsync(List<OutboxMessage> messages, CancellationToken cancellation)
    {
        var confirmed = new List<long>();
        try
        {
            foreach (var message in messages)
            {
                await SendToBusAsync(message, cancellation);
                confirmed.Add(message.Id);
            }
        }
        finally
        {
            if (confirmed.Count > 0)
            {
                await store.MarkSentAsync(confirmed, cancellation);
            }
        }
    }

    private async Task SendToBusAsync(OutboxMessage message, CancellationToken cancellation)
    {
        if (bus is null)
        {
            return;
        }

        if (ownership is not { IsConfirmed: true })
        {
            throw new RetryLaterException("the broker is not known to be this store's", BrokerRetryPause);
        }

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(BrokerPatience);

        try
        {
            var rawEvent = new RawEvent(message.EventId, message.RoutingKey, message.Payload);
            await rawEvent.PublishAsync(bus, patience.Token).WaitAsync(patience.Token);
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            throw new RetryLaterException($"the broker did not confirm an event: {fault.Message}", BrokerRetryPause);
        }
    }
}
