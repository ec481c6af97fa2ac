using MassTransit;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Publishing;

/// <summary>Sends one destination's events in order. An event is marked only after it is confirmed, so delivery is at least once.</summary>
internal sealed class PublishStage(Store store, IBus bus, PipelineOptions options) : IStage, IDisposable
{
    private static readonly TimeSpan BrokerPatience = TimeSpan.FromSeconds(10);
    private readonly Dictionary<string, WebhookSender> _webhooks = options.Webhooks.ToDictionary(
        webhook => webhook.Destination,
        webhook => new WebhookSender(webhook, store.Clock)
    );

    public string Name => Stages.Publish;

    public bool Handles(string key) => key == Stages.Bus || _webhooks.ContainsKey(key);

    public async Task<Outcome> RunAsync(Claim claim, CancellationToken cancellation)
    {
        while (
            await store.ReadAsync(
                db =>
                    db.Outbox.AsNoTracking()
                        .Where(message => message.Destination == claim.Key && message.SentAt == null)
                        .OrderBy(message => message.Id)
                        .Take(100)
                        .ToListAsync(cancellation),
                cancellation
            )
                is [_, ..] messages
        )
        {
            foreach (var sending in messages)
            {
                await (
                    claim.Key == Stages.Bus
                        ? PublishAsync(sending, cancellation)
                        : _webhooks[claim.Key].SendAsync(sending, cancellation)
                );
                var now = store.Now;
                await store.WriteAsync(
                    db =>
                        db.Outbox.Where(message => message.Id == sending.Id)
                            .ExecuteUpdateAsync(set => set.SetProperty(message => message.SentAt, now), cancellation),
                    cancellation
                );
            }
        }

        return new Outcome();
    }

    public void Dispose()
    {
        foreach (var webhook in _webhooks.Values)
        {
            webhook.Dispose();
        }
    }

    private async Task PublishAsync(OutboxMessage message, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(BrokerPatience);
        try
        {
            await new RawEvent(message.EventId, message.RoutingKey, message.Payload)
                .PublishAsync(bus, patience.Token)
                .WaitAsync(patience.Token);
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            throw new RetryLaterException(
                $"the broker did not confirm an event: {fault.Message}",
                TimeSpan.FromSeconds(1)
            );
        }
    }
}
