using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Storage.Outbox;

/// <summary>Takes events from the outbox, and notes what became of them.</summary>
/// <remarks>
/// A destination enters, and its oldest queued events leave, in order. Reading an event does not remove it: it comes
/// again until it is marked as sent or is parked.
/// </remarks>
public static class OutboxProgress
{
    /// <summary>Bounds the memory that a long backlog takes.</summary>
    private const int EventsPerRead = 100;

    public static Task<List<OutboxMessage>> OldestQueuedAsync(
        this Store store,
        string destination,
        CancellationToken cancellation
    ) => store.ReadAsync(db => db.Queued(destination).Take(EventsPerRead).ToListAsync(cancellation), cancellation);

    public static Task MarkSentAsync(this Store store, List<long> ids, CancellationToken cancellation)
    {
        var now = store.Now;
        return store.WriteAsync(
            db =>
                db.Outbox.Where(message => EF.Parameter(ids).Contains(message.Id))
                    .ExecuteUpdateAsync(set => set.SetProperty(message => message.SentAt, now), cancellation),
            cancellation
        );
    }

    /// <summary>Sets an event aside, so that those behind it can go.</summary>
    public static Task ParkAsync(this Store store, long id, string refusal, CancellationToken cancellation) =>
        store.WriteAsync(
            db =>
                db.Outbox.Where(message => message.Id == id)
                    .ExecuteUpdateAsync(set => set.SetProperty(message => message.Refusal, refusal), cancellation),
            cancellation
        );
}
