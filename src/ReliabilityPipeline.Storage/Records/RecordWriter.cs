using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>Stores records, rejects and the note of what is due, in one transaction.</summary>
/// <remarks>
/// <para>
/// <see cref="Submission"/>s enter, and a <see cref="Receipt"/> for each leaves once the transaction has committed.
/// Every item is then stored, as a version of its record or as a reject, or was a duplicate of one that is. A bad item
/// never holds back its neighbours.
/// </para>
/// <para>
/// Which of the versions that were sent holds does not depend on their order or their batches. Writing a submission
/// again changes nothing, so a sender that got no answer may simply repeat it.
/// </para>
/// </remarks>
public sealed class RecordWriter(Store store)
{
    /// <summary>Finds a row by the values that <see cref="KeyOf"/> gives.</summary>
    private const string IsThatVersion =
        "id = $1 AND type = $2 AND revision = $3 AND content_hash = $4 AND NOT is_withdrawn";

    /// <summary>Writes the submissions as one batch, and returns a receipt for each, in their order.</summary>
    public Task<Receipt[]> WriteAsync(IReadOnlyList<Submission> submissions, CancellationToken cancellation)
    {
        // Gathered before the ledger is locked, since every other writer waits for that lock.
        var ids = DistinctIds(submissions);
        return store.WriteAsync(db => WriteBatchAsync(db, submissions, ids, cancellation), cancellation);
    }

    /// <summary>Writes one submission as a batch, within the caller's transaction.</summary>
    public async Task<Receipt> WriteAsync(
        PipelineDbContext db,
        Submission submission,
        CancellationToken cancellation
    ) => (await WriteBatchAsync(db, [submission], DistinctIds([submission]), cancellation))[0];

    internal static string[] DistinctIds(IReadOnlyList<Submission> submissions)
    {
        var items = submissions.SelectMany(submission => submission.Items);
        var ids = items.Select(item => item.Record?.Id).OfType<string>();
        return [.. ids.Distinct()];
    }

    internal async Task<Receipt[]> WriteBatchAsync(
        PipelineDbContext db,
        IReadOnlyList<Submission> submissions,
        string[] ids,
        CancellationToken cancellation
    )
    {
        await db.LockLedgerAsync(cancellation);
        var ledger = await db.Ledger.SingleAsync(cancellation);
        var now = store.Now;

        var storedVersions = await StoredVersions.FindAsync(db, store.Dialect, submissions, ids, cancellation);
        var plan = new BatchPlan(storedVersions, batch: ledger.Batch + 1, now);
        var receipts = new Receipt[submissions.Count];
        for (var i = 0; i < submissions.Count; i++)
        {
            var inForceBefore = plan.InForce.Count;
            receipts[i] = plan.Add(submissions[i]);
            if (submissions[i].By is { } by)
            {
                db.NoteDecisions(by, now, plan.InForce.Skip(inForceBefore));
            }
        }

        var newRejects = await RejectWriter.AddAsync(db, plan.Rejects.Values, cancellation);
        ledger.Rejects += newRejects;

        // Duplicates and rejects alone use up no batch number, and make no refit due.
        if (plan.Added.Count > 0)
        {
            await AddRecordsAsync(db, plan, cancellation);
            await CloseBatchAsync(db, ledger, plan.InForce, plan.NewIds, store, cancellation);
        }
        else if (newRejects > 0)
        {
            await db.RequestAsync(Stages.Monitor, Stages.Everything, now, cancellation, isUrgent: false);
        }

        await AdoptAsync(db, plan, cancellation);
        return receipts;
    }

    /// <summary>Takes the next batch number, and notes the work that the batch makes due.</summary>
    /// <param name="effects">The records that take effect.</param>
    internal static async Task CloseBatchAsync(
        PipelineDbContext db,
        Ledger ledger,
        List<FieldRecord> effects,
        int newIds,
        Store store,
        CancellationToken cancellation
    )
    {
        var now = store.Now;
        ledger.Batch++;
        ledger.Records += newIds;
        ledger.LastRecordAt = now;
        Backfill.Note(ledger, effects, now);

        ledger.Uncleaned += effects.Count(record => record is VehicleBoundRecord or Retraction);
        if (ledger.Uncleaned >= store.RecordsPerCleaning)
        {
            await db.RequestAsync(Stages.Clean, Stages.Everything, now, cancellation, isUrgent: false);
        }

        await WorkAfterBatch.RequestAsync(db, effects, now, cancellation);
        await db.RequestAsync(Stages.Monitor, Stages.Everything, now, cancellation, isUrgent: false);
    }

    private static Task<int[]> AdoptAsync(PipelineDbContext db, BatchPlan plan, CancellationToken cancellation)
    {
        const string Sql = $"UPDATE records SET is_imported = FALSE WHERE {IsThatVersion}";

        return db.ExecuteForEachAsync(Sql, plan.Adopted.Select(KeyOf), cancellation);
    }

    /// <summary>Marks the stored versions that cease to hold, and inserts the new ones.</summary>
    private async Task AddRecordsAsync(PipelineDbContext db, BatchPlan plan, CancellationToken cancellation)
    {
        const string Sql = $"UPDATE records SET superseded_in = $5 WHERE {IsThatVersion}";

        var superseded = plan.Superseded.Select(object?[] (version) => [.. KeyOf(version), plan.Batch]);
        await db.ExecuteForEachAsync(Sql, superseded, cancellation);
        await store.Dialect.InsertAsync(db, plan.Added, cancellation);
    }

    private static object?[] KeyOf(VersionKey key) => [key.Id, key.Type, key.Version.Revision, key.Version.ContentHash];
}
