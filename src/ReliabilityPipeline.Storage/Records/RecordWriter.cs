using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>Stores records, rejects and the note of what is due, in one transaction.</summary>
public sealed class RecordWriter(Store store)
{
    /// <summary>Writes the submissions as one batch, and returns a receipt for each, in their order.</summary>
    public Task<Receipt[]> WriteAsync(IReadOnlyList<Submission> submissions, CancellationToken cancellation)
    {
        // Gathered before the ledger is locked, since every other writer waits for that lock.
        var ids = DistinctIds(submissions);
        return store.WriteAsync(db => WriteBatchAsync(db, submissions, ids, cancellation), cancellation);
    }

    internal static string[] DistinctIds(IReadOnlyList<Submission> submissions)
    {
        var records = submissions.SelectMany(submission => submission.AsIfStored);
        var ids = records.Select(record => record?.Id).OfType<string>();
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
            receipts[i] = plan.Add(submissions[i]);
        }

        var newRejects = await AddRejectsAsync(db, plan, cancellation);
        ledger.Rejects += newRejects;

        // Duplicates and rejects alone use up no batch number, and make no refit due.
        if (plan.Added.Count > 0)
        {
            await AddRecordsAsync(db, plan, cancellation);
            await CloseBatchAsync(db, ledger, plan.InForce, plan.NewIds, now, cancellation);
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
        DateTime now,
        CancellationToken cancellation
    )
    {
        ledger.Batch++;
        ledger.Records += newIds;
        ledger.LastRecordAt = now;
        Backfill.Note(ledger, effects, now);

        await DueWork.RequestAsync(db, effects, now, cancellation);
        await db.RequestAsync(Stages.Monitor, Stages.Everything, now, cancellation, isUrgent: false);
    }

    private static Task<int[]> AdoptAsync(PipelineDbContext db, BatchPlan plan, CancellationToken cancellation)
    {
        const string Sql = """
            UPDATE records SET is_imported = FALSE
            WHERE id = $1 AND type = $2 AND revision = $3 AND content_hash = $4 AND NOT is_withdrawn
            """;

        var rows = plan.Adopted.Select(row =>
            new object?[] { row.Id, row.Type, row.Version.Revision, row.Version.ContentHash }
        );
        return db.ExecuteForEachAsync(Sql, rows, cancellation);
    }

    /// <summary>Adds the rejects that are not stored already, and returns their number.</summary>
    private static async Task<int> AddRejectsAsync(PipelineDbContext db, BatchPlan plan, CancellationToken cancellation)
    {
        if (plan.Rejects.Count == 0)
        {
            return 0;
        }

        string[] digests = [.. plan.Rejects.Keys];
        var storedDigests = await db
            .Rejects.Select(reject => reject.Digest)
            .Where(digest => EF.Parameter(digests).Contains(digest))
            .ToListAsync(cancellation);

        var newDigests = digests.Except(storedDigests).ToList();
        foreach (var digest in newDigests)
        {
            var (reject, storedLoser) = plan.Rejects[digest];
            if (storedLoser is { } loser)
            {
                reject.Body = await RowOf(db, loser).Select(record => record.Body).SingleAsync(cancellation);
            }

            db.Rejects.Add(reject);
        }

        return newDigests.Count;
    }

    /// <summary>Marks the stored versions that cease to hold, and inserts the new ones.</summary>
    private async Task AddRecordsAsync(PipelineDbContext db, BatchPlan plan, CancellationToken cancellation)
    {
        var batch = plan.Batch;
        foreach (var superseded in plan.Superseded)
        {
            var row = RowOf(db, superseded);
            await row.ExecuteUpdateAsync(set => set.SetProperty(record => record.SupersededIn, batch), cancellation);
        }

        await store.Dialect.InsertAsync(db, plan.Added, cancellation);
    }

    private static IQueryable<StoredRecord> RowOf(PipelineDbContext db, KnownVersion known) =>
        db.Records.Where(record =>
            record.Id == known.Id
            && record.Type == known.Type
            && record.Revision == known.Version.Revision
            && record.ContentHash == known.Version.ContentHash
            && !record.IsWithdrawn
        );
}
