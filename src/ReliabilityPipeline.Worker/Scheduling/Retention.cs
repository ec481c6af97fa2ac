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
                var (keep, sentBefore) = (options.KeepVersions, store.Now.AddDays(-options.KeepEventsDays));
                var old = db.Results.Where(result =>
                    result.Version
                    <= db.Results.Where(other => other.Kind == result.Kind && other.Subject == result.Subject)
                        .Max(other => other.Version) - keep
                );
                await old.Where(result => result.Kind != ResultKinds.Model).ExecuteDeleteAsync(cancellation);
                await old.Where(model =>
                        model.Kind == ResultKinds.Model
                        && !db.Results.Any(forecast =>
                            forecast.Kind == ResultKinds.Forecast
                            && forecast.Subject == model.Subject
                            && forecast.ModelVersion == model.Version
                        )
                    )
                    .ExecuteDeleteAsync(cancellation);
                await db.Outbox.Where(message => message.SentAt < sentBefore).ExecuteDeleteAsync(cancellation);
            },
            cancellation
        );
}
