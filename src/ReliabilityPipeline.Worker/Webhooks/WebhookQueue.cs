using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Outbox;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.StageContract;

namespace ReliabilityPipeline.Worker.Webhooks;

/// <summary>Sends one webhook's events in order, and parks those that its receiver will not take.</summary>
/// <remarks>
/// The outbox rows of one webhook enter, and HTTP posts leave. A row is marked as sent only once the receiver has
/// accepted it.
/// </remarks>
internal sealed class WebhookQueue : IDisposable
{
    /// <summary>After some minutes of failures, the fault may lie with the event and not with the receiver.</summary>
    internal const int FailuresBeforeSuspicion = 10;

    private readonly Store _store;
    private readonly ILogger _logger;
    private readonly WebhookOptions _options;
    private readonly WebhookSender _sender;
    private readonly AlertmanagerFeed? _alertmanager;

    public WebhookQueue(WebhookOptions options, Store store, ILogger logger)
    {
        _store = store;
        _logger = logger;
        _options = options;
        _sender = new WebhookSender(options, store.Clock);
        if (options.Format == WebhookFormat.Alertmanager)
        {
            _alertmanager = new AlertmanagerFeed(options, _sender, store);
        }
    }

    public async Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
    {
        try
        {
            return await SendAllAsync(lease, cancellation);
        }
        catch (WebhookFailure failure) when (failure.Pause is { } pause)
        {
            throw new RetryLaterException(failure.Message, pause);
        }
    }

    public void Dispose() => _sender.Dispose();

    private async Task<StageResult> SendAllAsync(Lease lease, CancellationToken cancellation)
    {
        if (lease.Failures >= FailuresBeforeSuspicion)
        {
            await ParkHeadIfItAloneFailsAsync(cancellation);
        }

        while (await _store.OldestQueuedAsync(_options.Destination, cancellation) is { Count: > 0 } queued)
        {
            foreach (var message in queued)
            {
                await DeliverAsync(message, cancellation);
            }
        }

        var nextResend = _alertmanager is null ? null : await _alertmanager.ResendIfDueAsync(cancellation);
        return new StageResult { RevisitAt = nextResend };
    }

    /// <summary>A receiver may take seconds over each event, so each is marked by itself.</summary>
    private async Task DeliverAsync(OutboxMessage message, CancellationToken cancellation)
    {
        try
        {
            await SendAsync(message, _sender.SendAsync, cancellation);
        }
        catch (WebhookFailure failure) when (failure.RefusesEvent)
        {
            await ParkAsync(message, failure, cancellation);
        }
    }

    /// <summary>
    /// Some receivers answer 500 or 403 to one event for ever. If this one takes the second event in the queue but
    /// still not the first, it is the first that is at fault.
    /// </summary>
    private async Task ParkHeadIfItAloneFailsAsync(CancellationToken cancellation)
    {
        if (await _store.OldestQueuedAsync(_options.Destination, cancellation) is not [var head, var second, ..])
        {
            return;
        }

        // The head goes first, so that a receiver which has simply recovered gets its events in order.
        var failure = await TryOnceAsync(head, cancellation);
        if (failure is not { Status: not null, Pause: null })
        {
            return;
        }

        var takesOthers = await TryOnceAsync(second, cancellation) is null;
        if (takesOthers && await TryOnceAsync(head, cancellation) is { } lastingFailure)
        {
            await ParkAsync(head, lastingFailure, cancellation);
        }
    }

    /// <summary>Null if the event was delivered.</summary>
    private async Task<WebhookFailure?> TryOnceAsync(OutboxMessage message, CancellationToken cancellation)
    {
        try
        {
            await SendAsync(message, _sender.SendOnceAsync, cancellation);
            return null;
        }
        catch (WebhookFailure failure)
        {
            return failure;
        }
    }

    private async Task SendAsync(OutboxMessage message, SendWebhook send, CancellationToken cancellation)
    {
        if (_alertmanager is null)
        {
            var body = WebhookBody.Of(message.Payload, _options.Format);
            await send(new WebhookPost(message.EventId, message.RoutingKey, body), cancellation);
        }
        else
        {
            await _alertmanager.SendAsync(message, send, cancellation);
        }

        await _store.MarkSentAsync([message.Id], cancellation);
    }

    private async Task ParkAsync(OutboxMessage message, WebhookFailure failure, CancellationToken cancellation)
    {
        await _store.ParkAsync(message.Id, failure.Message, cancellation);
        _logger.EventParked(message.EventId, _options.Destination, failure.Message);
    }
}
