using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Scheduling;

/// <summary>
/// Deletes old versions and sent events. Records, rejects, alerts, unsent events and the models behind kept forecasts
/// stay.
/// </summary>
internal sealed class Retention(Store store, PipelineOptions options)
{
    /// <summary>Other writers wait for a transaction, so each deals with only so many subjects.</summary>
    private const int SubjectsPerTransaction = 200;

    /// <summary>What is old is looked for outside any transaction, since that reads whole tables.</summary>
    public async Task ApplyAsync(CancellationToken cancellation)
    {
        var old = await store.ReadAsync(db => db.OldVersionsAsync(options.KeepVersions, cancellation), cancellation);

        // Forecasts go first, which frees the models that only they named.
        var modelsLast = old.OrderBy(versions => versions.Kind == ResultKinds.Model);
        foreach (var some in modelsLast.Chunk(SubjectsPerTransaction))
        {
            await store.WriteAsync(db => db.DeleteAsync(some, cancellation), cancellation);
        }

        await DeleteSentEventsAsync(cancellation);
    }

    private async Task DeleteSentEventsAsync(CancellationToken cancellation)
    {
        var sentBefore = store.Now.AddDays(-options.KeepEventsDays);
        var lastId = await store.ReadAsync(
            db => Expired(db).MaxAsync(message => (long?)message.Id, cancellation),
            cancellation
        );
        if (lastId is not null)
        {
            await store.WriteAsync(
                db => Expired(db).Where(message => message.Id <= lastId).ExecuteDeleteAsync(cancellation),
                cancellation
            );
        }

        // Events that are kept in case a broker comes would otherwise pile up in a store that never has one.
        IQueryable<OutboxMessage> Expired(PipelineDbContext db) =>
            db.Outbox.Where(message =>
                message.SentAt < sentBefore
                || (
                    message.Destination == Stages.Bus
                    && message.CreatedAt < sentBefore
                    && !db.Destinations.Any(destination => destination.Name == Stages.Bus)
                )
            );
    }
}
