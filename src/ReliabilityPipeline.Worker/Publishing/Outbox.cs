using System.Text.Json;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Publishing;

/// <summary>
/// Saves events in the transaction of their result, once for each destination, so that a dead one delays no other.
/// </summary>
internal sealed class Outbox(Store store, PipelineOptions options)
{
    public async Task AddAsync(
        PipelineDbContext db,
        IReadOnlyList<OutgoingEvent> events,
        CancellationToken cancellation
    )
    {
        var destinations = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var (routingKey, message) in events)
        {
            var payload = JsonSerializer.Serialize(message, message.GetType(), PipelineJson.Options);
            foreach (var destination in DestinationsOf(routingKey))
            {
                db.Outbox.Add(
                    new OutboxMessage
                    {
                        Destination = destination,
                        EventId = message.EventId,
                        RoutingKey = routingKey,
                        Payload = payload,
                        CreatedAt = store.Now,
                    }
                );
                destinations.Add(destination);
            }
        }

        foreach (var destination in destinations)
        {
            await db.RequestAsync(Stages.Publish, destination, store.Now, cancellation);
        }
    }

    /// <summary>The webhooks that want such events, and the bus, which takes them all.</summary>
    private IEnumerable<string> DestinationsOf(string routingKey)
    {
        var webhooks = options.Webhooks.Where(webhook => webhook.Wants(routingKey));
        return webhooks.Select(webhook => webhook.Destination).Append(Stages.Bus);
    }
}
