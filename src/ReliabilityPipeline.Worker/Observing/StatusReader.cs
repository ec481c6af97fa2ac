using Microsoft.Extensions.Diagnostics.HealthChecks;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Alerting;

namespace ReliabilityPipeline.Worker.Observing;

public sealed record PendingWork(string Stage, string Key, DateTime? Since, int Failures, string? Error);

/// <param name="Records">Distinct types and ids stored.</param>
/// <param name="Idle">
/// Every result reflects every stored record, and the bus has its events. Webhooks may still be behind.
/// </param>
/// <param name="Waiting">Records that wait for their vehicle, their component or their time.</param>
/// <param name="Pending">Work that is due or running, with the error of any that fails.</param>
public sealed record PipelineStatus(
    long Records,
    long Rejects,
    bool Idle,
    int Waiting,
    DateTime? AsOf,
    DateTime? LastRecordAt,
    long Batch,
    int UnsentEvents,
    IReadOnlyList<PendingWork> Pending
);

public sealed class StatusReader(Store store)
{
    public Task<PipelineStatus> ReadAsync(CancellationToken cancellation) =>
        store.ReadAsync(
            async db =>
            {
                // Records are counted first: work commits with them, so any that are counted have their work in the
                // later read.
                var ledger = await db.Ledger.AsNoTracking().SingleAsync(cancellation);
                var now = store.Now;
                var pending = await db
                    .Work.Where(item => item.Requested > item.Completed || item.RevisitAt <= now)
                    .OrderBy(item => item.Stage)
                    .ThenBy(item => item.Key)
                    .Select(item => new PendingWork(
                        item.Stage,
                        item.Key,
                        item.WaitingSince ?? item.LastRequestAt,
                        item.Failures,
                        item.LastError
                    ))
                    .ToListAsync(cancellation);
                var fleet = await db.Versions(ResultKinds.Fleet, Stages.Everything)
                    .Select(result => result.Document)
                    .FirstOrDefaultAsync(cancellation)
                    is { } json
                    ? PipelineJson.Read<FleetDocument>(json)
                    : null;
                return new PipelineStatus(
                    ledger.Records,
                    ledger.Rejects,
                    pending.TrueForAll(work => work is { Stage: Stages.Publish, Key: not Stages.Bus }),
                    fleet?.Waiting ?? 0,
                    fleet?.AsOf,
                    ledger.LastRecordAt,
                    ledger.Batch,
                    await db.Outbox.CountAsync(message => message.SentAt == null, cancellation),
                    pending
                );
            },
            cancellation
        );
}

internal sealed class StoreHealthCheck(Store store) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(TimeSpan.FromSeconds(2));
        try
        {
            await store.ReadAsync(db => db.Ledger.AnyAsync(patience.Token), patience.Token).WaitAsync(patience.Token);
            return HealthCheckResult.Healthy();
        }
        catch (OperationCanceledException)
        {
            return HealthCheckResult.Unhealthy("The database does not answer.");
        }
    }
}
