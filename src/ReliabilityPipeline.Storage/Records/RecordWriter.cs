using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>Stores records, rejects and the note of what is due, in one transaction.</summary>
public sealed class RecordWriter(Store store)
{
    /// <summary>More records about components in one batch are a burst, which is better waited out than hurried.</summary>
    private const int Burst = 50;

    /// <summary>Events this much older than the newest one are history being loaded, not news.</summary>
    private static readonly TimeSpan OldNews = TimeSpan.FromDays(90);

    public Task<Receipt[]> WriteAsync(IReadOnlyList<Submission> submissions, CancellationToken cancellation)
    {
        string[] ids =
        [
            .. submissions
                .SelectMany(submission => submission.Items)
                .Select(item => item.Record?.Id)
                .OfType<string>()
                .Distinct(),
        ];
        return store.WriteAsync(
            async db =>
            {
                await db.LockLedgerAsync(cancellation);
                var (ledger, now) = (await db.Ledger.SingleAsync(cancellation), store.Now);
                var plan = new BatchPlan(
                    await store.Dialect.FindVersionsAsync(db, ids, cancellation),
                    ledger.Batch + 1,
                    now
                );
                Receipt[] receipts = [.. submissions.Select(plan.Add)];
                var rejects = await AddRejectsAsync(db, plan, cancellation);
                ledger.Rejects += rejects;
                if (plan.Added.Count > 0)
                {
                    (ledger.Batch, ledger.Records, ledger.LastRecordAt) = (
                        ledger.Batch + 1,
                        ledger.Records + plan.NewIds,
                        now
                    );
                    foreach (var old in plan.Superseded)
                    {
                        await Version(db, old)
                            .ExecuteUpdateAsync(
                                set => set.SetProperty(record => record.SupersededIn, ledger.Batch),
                                cancellation
                            );
                    }

                    await store.Dialect.InsertAsync(db, plan.Added, cancellation);
                    NoteBackfill(ledger, plan, now);
                    await RequestWorkAsync(db, plan, now, cancellation);
                }

                if (plan.Added.Count + rejects > 0)
                {
                    await db.RequestAsync(Stages.Monitor, Stages.Everything, now, cancellation, isUrgent: false);
                }

                return receipts;
            },
            cancellation
        );
    }

    private static IQueryable<StoredRecord> Version(PipelineDbContext db, KnownVersion known) =>
        db.Records.Where(record =>
            record.Id == known.Id
            && record.Type == known.Type
            && record.Revision == known.Version.Revision
            && record.ContentHash == known.Version.ContentHash
        );

    private static async Task<int> AddRejectsAsync(PipelineDbContext db, BatchPlan plan, CancellationToken cancellation)
    {
        if (plan.Rejects.Count == 0)
        {
            return 0;
        }

        string[] digests = [.. plan.Rejects.Keys];
        var fresh = digests
            .Except(
                await db
                    .Rejects.Select(reject => reject.Digest)
                    .Where(digest => EF.Parameter(digests).Contains(digest))
                    .ToListAsync(cancellation)
            )
            .ToList();
        foreach (var (reject, stored) in fresh.Select(digest => plan.Rejects[digest]))
        {
            if (stored is { } loser)
            {
                reject.Body = await Version(db, loser).Select(record => record.Body).SingleAsync(cancellation);
            }

            db.Rejects.Add(reject);
        }

        return fresh.Count;
    }

    /// <summary>A vehicle's record moves its usage and the fleet's clock, which touches every component; the components that records name come first.</summary>
    private static async Task RequestWorkAsync(
        PipelineDbContext db,
        BatchPlan plan,
        DateTime now,
        CancellationToken cancellation
    )
    {
        if (plan.Superseded.Count > 0 || plan.InForce.Exists(record => record is VehicleBoundRecord))
        {
            await db.RequestAllAsync([Stages.Refit], now, cancellation);
        }

        var named = plan.InForce.Select(record => record.NamedComponent()).OfType<string>().ToList();
        string[] names = [.. named.Distinct()];
        var known =
            names.Length == 0
                ? []
                : await db
                    .Work.Where(item => item.Stage == Stages.Refit && EF.Parameter(names).Contains(item.Key))
                    .Select(item => item.Key)
                    .ToListAsync(cancellation);
        foreach (
            var component in known.Union(plan.InForce.OfType<ComponentRecord>().Select(record => record.Component))
        )
        {
            await db.RequestAsync(Stages.Refit, component, now, cancellation, isUrgent: named.Count <= Burst);
        }

        if (plan.InForce.Exists(record => record.Type == SystemRecord.TypeName))
        {
            await db.RequestAsync(Stages.Systems, Stages.Everything, now, cancellation);
        }
    }

    private static void NoteBackfill(Ledger ledger, BatchPlan plan, DateTime now)
    {
        var times = plan
            .InForce.OfType<VehicleEventRecord>()
            .Select(record => record.At)
            .Where(at => at <= now)
            .ToList();
        if (times.Count == 0)
        {
            return;
        }

        if (!(ledger.NewestEventAt > times.Max()))
        {
            ledger.NewestEventAt = times.Max();
        }

        if (times.Count(at => at < ledger.NewestEventAt - OldNews) < 0.2 * times.Count)
        {
            return;
        }

        if (!(now - ledger.LastBackfillAt < TimeSpan.FromMinutes(1)))
        {
            ledger.BackfillSince = now;
        }

        ledger.LastBackfillAt = now;
    }
}
