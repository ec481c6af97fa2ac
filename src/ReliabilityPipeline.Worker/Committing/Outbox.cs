using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.StageContract;

namespace ReliabilityPipeline.Worker.Committing;

/// <summary>Saves events in the transaction of their result, and makes their sending due.</summary>
/// <remarks>
/// <para>
/// Each event gets a row for each destination that takes it, so that a dead one delays no other. The destinations are
/// the store's, whatever this process is set to send to, and the bus is always among them. The copies share one event
/// id, by which a receiver can tell a repeat.
/// </para>
/// <para>
/// The caller must hold the ledger's lock. Rows then become visible in the order of their ids, which is the order in
/// which they are sent.
/// </para>
/// </remarks>
internal sealed class Outbox(Store store)
{
    public async Task AddAsync(
        PipelineDbContext db,
        IReadOnlyList<OutgoingEvent> events,
        CancellationToken cancellation
    )
    {
        if (events.Count == 0)
        {
            return;
        }

        var known = await db.Destinations.AsNoTracking().ToListAsync(cancellation);
        var destinations = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var (routingKey, message) in events)
        {
            var payload = JsonSerializer.Serialize(message, message.GetType(), PipelineJson.Options);
            foreach (var destination in DestinationsOf(routingKey, known))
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
    private static IEnumerable<string> DestinationsOf(string routingKey, List<StoredDestination> known)
    {
        var webhooks = known.Where(destination => destination.Events.Split(',').Contains(routingKey));
        return webhooks.Select(webhook => webhook.Name).Append(Stages.Bus);
    }
}
