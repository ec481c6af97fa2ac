using ReliabilityPipeline.Storage.Results;

namespace ReliabilityPipeline.Worker.Scheduling;

/// <summary>
/// Deletes old versions and sent events. Records, rejects, alerts, unsent events and the models behind kept forecasts
/// stay.
/// </summary>
internal sealed class Retention(Store store, PipelineOptions options)
{
    public Task ApplyAsync(CancellationToken cancellation) =>
        store.WriteAsync(
            async db =>
            {
                await DeleteOldVersionsAsync(db, cancellation);
                await DeleteSentEventsAsync(db, cancellation);
            },
            cancellation
        );

    private async Task DeleteOldVersionsAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        var keep = options.KeepVersions;
        var old = db.Results.Where(result =>
            result.Version
            <= db.Results.Where(other => other.Kind == result.Kind && other.Subject == result.Subject)
                .Max(other => other.Version) - keep
        );

        // Forecasts go first, which frees the models that only they named.
        await old.Where(result => result.Kind != ResultKinds.Model).ExecuteDeleteAsync(cancellation);

        var forecasts = db.Results.Where(result => result.Kind == ResultKinds.Forecast);
        var oldModels = old.Where(result => result.Kind == ResultKinds.Model);
        var unusedModels = oldModels.Where(model =>
            !forecasts.Any(forecast => forecast.Subject == model.Subject && forecast.ModelVersion == model.Version)
        );
        await unusedModels.ExecuteDeleteAsync(cancellation);
    }

    private async Task DeleteSentEventsAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        var sentBefore = store.Now.AddDays(-options.KeepEventsDays);
        await db.Outbox.Where(message => message.SentAt < sentBefore).ExecuteDeleteAsync(cancellation);
    }
}
