using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Scheduling;

/// <summary>
/// Deletes old versions and sent events. Records, rejects, alerts, unsent events, the models behind kept forecasts and
/// a year of daily levels stay.
/// </summary>
internal sealed class Retention(Store store, PipelineOptions options)
{
    /// <summary>Other writers wait for a transaction, so each deals with only so many subjects.</summary>
    private const int SubjectsPerTransaction = 200;

    /// <summary>In days of data, so that a store which is left alone loses none.</summary>
    private const int DailyLevelDays = 365;

    /// <summary>What is old is looked for outside any transaction, since that reads whole tables.</summary>
    public async Task ApplyAsync(CancellationToken cancellation)
    {
        var old = await store.ReadAsync(db => db.OldVersionsAsync(options.KeepVersions, cancellation), cancellation);

        // Forecasts go first, which frees the models that only they named.
        var modelsLast = old.OrderBy(versions => versions.Kind == ResultKinds.Model);
        foreach (var some in modelsLast.Chunk(SubjectsPerTransaction))
        {
            // A daily level comes only with a new forecast, so no other component has too many.
            var forecasts = some.Where(versions => versions.Kind == ResultKinds.Forecast);
            await store.WriteAsync(
                async db =>
                {
                    await db.DeleteAsync(some, cancellation);
                    await db.DeleteDailyLevelsAsync(
                        forecasts.Select(versions => versions.Subject),
                        DailyLevelDays,
                        cancellation
                    );
                },
                cancellation
            );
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
