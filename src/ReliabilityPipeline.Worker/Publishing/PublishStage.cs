using MassTransit;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Publishing;

/// <summary>
/// Sends one destination's events in order. An event is marked only after it is confirmed, so delivery is at least
/// once.
/// </summary>
/// <param name="bus">Null without a broker.</param>
internal sealed class PublishStage(Store store, PipelineOptions options, IBus? bus = null) : IStage, IDisposable
{
    /// <summary>Bounds the memory that a long backlog takes.</summary>
    private const int EventsPerRead = 100;

    /// <summary>A broker that is away would otherwise hold the run until the stage times out.</summary>
    private static readonly TimeSpan BrokerPatience = TimeSpan.FromSeconds(10);

    /// <summary>Short and never growing, so that events flow again as soon as the broker is back.</summary>
    private static readonly TimeSpan BrokerRetryPause = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, WebhookSender> _webhooks = options.Webhooks.ToDictionary(
        webhook => webhook.Destination,
        webhook => new WebhookSender(webhook, store.Clock)
    );

    public string Name => Stages.Publish;

    public bool Handles(string key) => key == Stages.Bus || _webhooks.ContainsKey(key);

    public async Task<Outcome> RunAsync(Claim claim, CancellationToken cancellation)
    {
        var destination = claim.Key;
        var unsent = await OldestUnsentAsync(destination, cancellation);
        while (unsent.Count > 0)
        {
            // A receiver may take seconds over each event, so only the bus's are marked together.
            foreach (var messages in unsent.Chunk(destination == Stages.Bus ? EventsPerRead : 1))
            {
                await SendAndMarkAsync(messages, destination, cancellation);
            }

            unsent = await OldestUnsentAsync(destination, cancellation);
        }

        return Outcome.Nothing;
    }

    public void Dispose()
    {
        foreach (var webhook in _webhooks.Values)
        {
            webhook.Dispose();
        }
    }

    private Task<List<OutboxMessage>> OldestUnsentAsync(string destination, CancellationToken cancellation) =>
        store.ReadAsync(
            db =>
                db.Outbox.AsNoTracking()
                    .Where(message => message.Destination == destination && message.SentAt == null)
                    .OrderBy(message => message.Id)
                    .Take(EventsPerRead)
                    .ToListAsync(cancellation),
            cancellation
        );

    /// <summary>Those that were confirmed are marked even if a later one fails.</summary>
    private async Task SendAndMarkAsync(OutboxMessage[] messages, string destination, CancellationToken cancellation)
    {
        var confirmed = new List<long>();
        try
        {
            foreach (var message in messages)
            {
                await SendAsync(message, destination, cancellation);
                confirmed.Add(message.Id);
            }
        }
        finally
        {
            if (confirmed.Count > 0)
            {
                await MarkSentAsync(confirmed, cancellation);
            }
        }
    }

    private Task SendAsync(OutboxMessage message, string destination, CancellationToken cancellation) =>
        destination == Stages.Bus
            ? SendToBusAsync(message, cancellation)
            : _webhooks[destination].SendAsync(message, cancellation);

    private async Task SendToBusAsync(OutboxMessage message, CancellationToken cancellation)
    {
        if (bus is null)
        {
            return;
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

    private async Task MarkSentAsync(List<long> ids, CancellationToken cancellation)
    {
        var now = store.Now;
        await store.WriteAsync(
            db =>
                db.Outbox.Where(message => EF.Parameter(ids).Contains(message.Id))
                    .ExecuteUpdateAsync(set => set.SetProperty(message => message.SentAt, now), cancellation),
            cancellation
        );
    }
}
