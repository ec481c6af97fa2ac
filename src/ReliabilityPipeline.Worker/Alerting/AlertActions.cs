using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Ingestion;

namespace ReliabilityPipeline.Worker.Alerting;

/// <summary>What a user can do with an alert. Both return null for an unknown one.</summary>
public sealed class AlertActions(Store store, Ingestor ingestor)
{
    public Task<AlertView?> AcknowledgeAsync(Guid id, string? by, CancellationToken cancellation) =>
        store.WriteAsync(
            async db =>
            {
                var alert = await db.Alerts.FindAsync([id], cancellation);
                if (alert is null)
                {
                    return null;
                }

                if (alert.AcknowledgedAt is null)
                {
                    alert.AcknowledgedAt = store.Now;
                    alert.AcknowledgedBy = by is null ? null : CleanName(by);
                }

                return AlertView.Of(alert);
            },
            cancellation
        );

    /// <summary>
    /// Accepts the new normal. The decision is stored as a record, so that exports and rebuilds keep it; the alert then
    /// clears by itself.
    /// </summary>
    public async Task<BaselineRecord?> AcceptAsync(Guid id, CancellationToken cancellation)
    {
        var alert = await store.ReadAsync(
            db => db.Alerts.AsNoTracking().FirstOrDefaultAsync(stored => stored.Id == id, cancellation),
            cancellation
        );
        if (alert is null)
        {
            return null;
        }

        InvalidInputException.ThrowUnless(
            alert is { ClearedAt: null, Kind: AlertKinds.FailureRate or AlertKinds.FamilyChanged },
            "only an open failure-rate or family-changed alert can be accepted as the new baseline"
        );

        var baseline = BaselineFrom(alert);
        var record = RecordParser.Parse(PipelineJson.ToMessage(baseline));
        await ingestor.SubmitAsync([record], "alert", cancellation);
        return baseline;
    }

    private static string CleanName(string name)
    {
        var printable = name.Where(letter => !char.IsControl(letter));
        return string.Concat(printable.Take(Limits.NameLength));
    }

    private static BaselineRecord BaselineFrom(StoredAlert alert)
    {
        var rateChange = alert.Kind == AlertKinds.FailureRate ? PipelineJson.Read<RateEvidence>(alert.Evidence) : null;
        return new BaselineRecord
        {
            Id = $"accepted-{alert.Id}-{alert.AsOf:yyyyMMddHHmmss}",
            Component = alert.Component,
            From = rateChange?.Since,
            Until = alert.AsOf!.Value,
        };
    }
}
