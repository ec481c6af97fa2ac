using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Outbox;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Monitoring;

namespace ReliabilityPipeline.Worker.Status;

/// <summary>Work that is due or running.</summary>
public sealed record PendingWork(string Stage, string Key, DateTime? Since, int Failures, string? Error);

/// <summary>What the store holds, and how far the results have caught up with it.</summary>
/// <param name="Records">Distinct types and ids stored.</param>
/// <param name="Idle">
/// No record waits in the broker, every result reflects every stored record, and the bus has its events. Webhooks may
/// still be behind.
/// </param>
/// <param name="Waiting">Records that wait for their vehicle, their component or their time.</param>
/// <param name="Pending">Work that is due or running, with the error of any that fails.</param>
/// <param name="PendingCount">Counts all such work, even where only a page of it is listed.</param>
public sealed record PipelineStatus(
    long Records,
    long Rejects,
    bool Idle,
    int Waiting,
    DateTime? AsOf,
    DateTime? LastRecordAt,
    long Batch,
    int UnsentEvents,
    IReadOnlyList<PendingWork> Pending,
    int PendingCount
)
{
    /// <summary>Events that their destination refused, or that no running worker can send.</summary>
    public int ParkedEvents { get; init; }

    /// <summary>Null without a broker.</summary>
    public BrokerStatus? Broker { get; init; }
}

/// <summary>Reads the status from the store and the broker, which all workers share.</summary>
/// <remarks>
/// The ledger, the due work, the outbox and the broker's state enter, and a <see cref="PipelineStatus"/> leaves.
/// </remarks>
public sealed class StatusReader(Store store, BrokerMonitoring? broker = null)
{
    public async Task<PipelineStatus> ReadAsync(CancellationToken cancellation)
    {
        // The broker comes first, so that a record which has left it is in the later read of the store.
        var brokerStatus = broker?.Status;
        var status = await store.ReadAsync(db => ReadAsync(db, cancellation), cancellation);

        var isDrained = brokerStatus?.IsDrained ?? true;
        return status with { Idle = status.Idle && isDrained, Broker = brokerStatus };
    }

    private async Task<PipelineStatus> ReadAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        // Records are counted first: work commits with them, so any that are counted have their work in the later read.
        var ledger = await db.Ledger.AsNoTracking().SingleAsync(cancellation);
        var pending = await PendingAsync(db, cancellation);
        var fleet = await FleetAsync(db, cancellation);
        var outbox = await db.CountOutboxAsync(store, cancellation);

        return new PipelineStatus(
            ledger.Records,
            ledger.Rejects,
            Idle: pending.TrueForAll(IsWebhookDelivery),
            Waiting: fleet?.Waiting ?? 0,
            fleet?.AsOf,
            ledger.LastRecordAt,
            ledger.Batch,
            outbox.Unsent,
            pending,
            pending.Count
        )
        {
            ParkedEvents = outbox.Parked,
        };
    }

    private Task<List<PendingWork>> PendingAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        var due = db.Due(store);
        return due.OrderBy(item => item.Stage)
            .ThenBy(item => item.Key)
            .Select(item => new PendingWork(
                item.Stage,
                item.Key,
                item.WaitingSince ?? item.LastRequestAt,
                item.Failures,
                item.LastError
            ))
            .ToListAsync(cancellation);
    }

    private static async Task<FleetDocument?> FleetAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        var versions = db.Versions(ResultKinds.Fleet, Stages.Everything);
        var newest = await versions.Select(result => result.Document).FirstOrDefaultAsync(cancellation);
        return newest is null ? null : PipelineJson.Read<FleetDocument>(newest);
    }

    private static bool IsWebhookDelivery(PendingWork work) => work.Stage == Stages.Publish && work.Key != Stages.Bus;
}
