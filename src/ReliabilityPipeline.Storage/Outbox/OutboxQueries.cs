using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Storage.Outbox;

/// <summary>The events that are on their way, and those that wait for a person.</summary>
/// <param name="Parked">Their destination refused them, or no running process can send to it.</param>
public sealed record OutboxCounts(int Unsent, int Parked);

/// <summary>Finds the outbox's events by what can become of them.</summary>
public static class OutboxQueries
{
    /// <summary>One destination's events that are still to be sent, in their order.</summary>
    public static IQueryable<OutboxMessage> Queued(this PipelineDbContext db, string destination) =>
        db.Unsent(destination).Where(message => message.Refusal == null).OrderBy(message => message.Id);

    /// <summary>The events that one destination has refused, in their order.</summary>
    public static IQueryable<OutboxMessage> Refused(this PipelineDbContext db, string destination) =>
        db.Unsent(destination).Where(message => message.Refusal != null).OrderBy(message => message.Id);

    public static IQueryable<OutboxMessage> Unsent(this PipelineDbContext db, string destination) =>
        db.Outbox.AsNoTracking().Where(message => message.Destination == destination && message.SentAt == null);

    /// <summary>A store that has never had a broker owes it nothing, so events kept for one are not counted.</summary>
    public static async Task<OutboxCounts> CountOutboxAsync(
        this PipelineDbContext db,
        Store store,
        CancellationToken cancellation
    )
    {
        var known = await db.Destinations.Select(destination => destination.Name).ToListAsync(cancellation);
        var served = await db.Served(store.Now).ToListAsync(cancellation);
        var counted = known.Union(store.OwnDestinations).ToList();

        var groups = await db
            .Outbox.Where(message => message.SentAt == null && EF.Parameter(counted).Contains(message.Destination))
            .GroupBy(message => new { message.Destination, IsRefused = message.Refusal != null })
            .Select(group => new
            {
                group.Key.Destination,
                group.Key.IsRefused,
                Count = group.Count(),
            })
            .ToListAsync(cancellation);

        served.AddRange(store.OwnDestinations);
        var moving = groups.Where(group => !group.IsRefused && served.Contains(group.Destination));
        var unsent = moving.Sum(group => group.Count);
        return new OutboxCounts(unsent, Parked: groups.Sum(group => group.Count) - unsent);
    }
}
