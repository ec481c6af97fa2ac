using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Worker.Ingestion;

namespace ReliabilityPipeline.Worker.Alerting;

/// <summary>What a user can do with an alert. Both return null for an unknown one.</summary>
public sealed class AlertActions(Store store, Ingestor ingestor)
{
    public Task<AlertView?> AcknowledgeAsync(Guid id, string? by, CancellationToken cancellation) =>
        store.WriteAsync(
            async db =>
            {
                if (await db.Alerts.FindAsync([id], cancellation) is not { } alert)
                {
                    return null;
                }

                if (alert.AcknowledgedAt is null)
                {
                    (alert.AcknowledgedAt, alert.AcknowledgedBy) = (
                        store.Now,
                        by is null
                            ? null
                            : string.Concat(by.Where(letter => !char.IsControl(letter)).Take(Files.Limits.NameLength))
                    );
                }

                return AlertView.Of(alert);
            },
            cancellation
        );

    /// <summary>Accepts the new normal. The decision is stored as a record, so that exports and rebuilds keep it; the alert then clears by itself.</summary>
    public async Task<BaselineRecord?> AcceptAsync(Guid id, CancellationToken cancellation)
    {
        if (
            await store.ReadAsync(
                db => db.Alerts.AsNoTracking().FirstOrDefaultAsync(alert => alert.Id == id, cancellation),
                cancellation
            )
            is not { } alert
        )
        {
            return null;
        }

        InvalidInputException.ThrowUnless(
            alert is { ClearedAt: null, Kind: AlertKinds.FailureRate or AlertKinds.FamilyChanged },
            "only an open failure-rate or family-changed alert can be accepted as the new baseline"
        );
        var baseline = new BaselineRecord
        {
            Id = $"accepted-{alert.Id}-{alert.AsOf:yyyyMMddHHmmss}",
            Component = alert.Component,
            From = alert.Kind == AlertKinds.FailureRate ? PipelineJson.Read<RateEvidence>(alert.Evidence).Since : null,
            Until = alert.AsOf!.Value,
        };
        await ingestor.SubmitAsync([RecordParser.Parse(PipelineJson.ToMessage(baseline))], "alert", cancellation);
        return baseline;
    }
}
