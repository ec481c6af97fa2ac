using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Worker.Ingestion;

namespace ReliabilityPipeline.Worker.Alerting;

/// <summary>What a user can do with an alert. Each returns null for an unknown one.</summary>
public sealed class AlertActions(Store store, Ingestor ingestor)
{
    /// <param name="onBehalfOf">A name that the caller gives, such as that of its own user. The trail has both.</param>
    public Task<AlertView?> AcknowledgeAsync(Guid id, Actor by, string? onBehalfOf, CancellationToken cancellation) =>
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
                    alert.SparesAcknowledged = alert.Spares;
                    alert.AcknowledgedBy = onBehalfOf is null ? by.Name : CleanName(onBehalfOf);

                    var forWhom = onBehalfOf is null ? "" : $", for {alert.AcknowledgedBy}";
                    db.Note(
                        by,
                        store.Now,
                        "acknowledge",
                        $"Acknowledged a {alert.Kind} alert{forWhom}",
                        alert.Component
                    );
                }

                return AlertView.Of(alert);
            },
            cancellation
        );

    /// <summary>
    /// Accepts the new normal. The decision is stored as a record, so that exports and rebuilds keep it; the alert then
    /// clears by itself.
    /// </summary>
    public async Task<BaselineRecord?> AcceptAsync(Guid id, Actor by, CancellationToken cancellation)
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

        if (await AcceptancesAsync(store, id, cancellation) is [var earlier, ..])
        {
            return earlier;
        }

        var baseline = BaselineFrom(alert);
        await SubmitAsync([baseline], by, cancellation);
        return baseline;
    }

    /// <summary>Retracts the record that accepted an alert. If its cause lasts, it is then raised anew.</summary>
    public async Task<BaselineRecord?> UndoAcceptAsync(Guid id, Actor by, CancellationToken cancellation)
    {
        var accepted = await AcceptancesAsync(store, id, cancellation);
        await SubmitAsync(
            accepted.Select(record => new Retraction(record.Type) { Id = record.Id, Revision = record.Revision + 1 }),
            by,
            cancellation
        );
        return accepted.FirstOrDefault();
    }

    /// <summary>The records in force that accept an alert.</summary>
    public static async Task<List<BaselineRecord>> AcceptancesAsync(
        Store store,
        Guid id,
        CancellationToken cancellation
    )
    {
        var prefix = PrefixOf(id);
        var bodies = await store.ReadAsync(
            db =>
                db.Records.InForceAt(long.MaxValue)
                    .Where(record => record.Type == BaselineRecord.TypeName && record.Id.StartsWith(prefix))
                    .Select(record => record.Body)
                    .ToListAsync(cancellation),
            cancellation
        );
        return [.. bodies.Select(RecordQueries.Parse).OfType<BaselineRecord>()];
    }

    private static string PrefixOf(Guid alert) => $"accepted-{alert}-";

    private async Task SubmitAsync(IEnumerable<FieldRecord> records, Actor by, CancellationToken cancellation) =>
        await ingestor.SubmitAsync(
            [.. records.Select(record => RecordParser.Parse(PipelineJson.ToMessage(record)))],
            "alert",
            cancellation,
            by
        );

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
            // An acceptance that was undone keeps its id, so each has a new one.
            Id = $"{PrefixOf(alert.Id)}{Guid.CreateVersion7():N}",
            Alert = alert.Kind,
            CohortBy = rateChange?.Cohort?.Dimension,
            Cohort = rateChange?.Cohort?.Value,
            Component = alert.Component,
            From = rateChange?.Since,
            Until = alert.AsOf!.Value,
        };
    }
}
