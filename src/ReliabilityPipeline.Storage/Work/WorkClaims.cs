using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Storage.Work;

/// <summary>The right to work on one item, for as long as no one claims it again.</summary>
/// <param name="Requested">The requests that this run answers.</param>
public sealed record Claim(
    string Stage,
    string Key,
    long Fence,
    long Requested,
    bool IsUrgent,
    string? Trigger,
    int Failures,
    DateTime DueSince,
    string? TraceParent
);

/// <summary>Claims work with a lease, and fences its results, so a slow worker can never overwrite a newer one.</summary>
public sealed class WorkClaims(Store store)
{
    /// <summary>Everything that is due, or will become due by itself.</summary>
    public Task<List<WorkItem>> PendingAsync(CancellationToken cancellation) =>
        store.ReadAsync(
            db =>
                db.Work.AsNoTracking()
                    .Where(item => item.Requested > item.Completed || item.RevisitAt != null)
                    .ToListAsync(cancellation),
            cancellation
        );

    /// <summary>Null if another worker was first.</summary>
    public Task<Claim?> TryClaimAsync(WorkItem seen, TimeSpan lease, CancellationToken cancellation) =>
        store.WriteAsync(
            async db =>
            {
                var now = store.Now;
                var until = now + lease;
                var claimed = await Row(db, seen.Stage, seen.Key, seen.Fence)
                    .Where(item => item.HeldUntil == null || item.HeldUntil <= now)
                    .ExecuteUpdateAsync(
                        set =>
                            set.SetProperty(item => item.Fence, seen.Fence + 1)
                                .SetProperty(item => item.HeldUntil, until)
                                .SetProperty(item => item.Requested, item => item.Requested + 1),
                        cancellation
                    );
                if (claimed == 0)
                {
                    return null;
                }

                var row = await Row(db, seen.Stage, seen.Key, seen.Fence + 1).SingleAsync(cancellation);
                var claim = new Claim(
                    row.Stage,
                    row.Key,
                    row.Fence,
                    row.Requested,
                    row.IsUrgent,
                    row.Trigger,
                    row.Failures,
                    row.WaitingSince ?? now,
                    row.TraceParent
                );
                (row.WaitingSince, row.IsUrgent, row.RevisitAt) = (null, false, null);
                return claim;
            },
            cancellation
        );

    /// <summary>False once the claim is lost.</summary>
    public Task<bool> RenewAsync(Claim claim, TimeSpan lease, CancellationToken cancellation) =>
        store.WriteAsync(
            async db =>
            {
                var until = store.Now + lease;
                return 1
                    == await Row(db, claim)
                        .ExecuteUpdateAsync(set => set.SetProperty(item => item.HeldUntil, until), cancellation);
            },
            cancellation
        );

    /// <summary>Runs <paramref name="write"/> and completes the claim in one transaction. If the claim was lost, nothing is written.</summary>
    public Task<bool> CompleteAsync(
        Claim claim,
        DateTime? revisitAt,
        Func<PipelineDbContext, Task> write,
        CancellationToken cancellation
    ) =>
        store.WriteAsync(
            async db =>
            {
                // Raising the fence also stops a second write when a commit succeeded but its answer was lost.
                var completed = await Row(db, claim)
                    .ExecuteUpdateAsync(
                        set =>
                            set.SetProperty(item => item.Fence, claim.Fence + 1)
                                .SetProperty(item => item.Completed, claim.Requested)
                                .SetProperty(item => item.HeldUntil, (DateTime?)null)
                                .SetProperty(item => item.RevisitAt, revisitAt)
                                .SetProperty(item => item.Failures, 0)
                                .SetProperty(item => item.LastError, (string?)null)
                                .SetProperty(
                                    item => item.Trigger,
                                    item => item.Trigger == claim.Trigger ? null : item.Trigger
                                ),
                        cancellation
                    );
                if (completed == 1)
                {
                    await write(db);
                }

                return completed == 1;
            },
            cancellation
        );

    /// <summary>Gives the work back, still due, to be tried again after a pause. An error counts as a failure.</summary>
    public Task ReleaseAsync(Claim claim, TimeSpan pause, string? error, CancellationToken cancellation) =>
        store.WriteAsync(
            db =>
            {
                var (until, failures) = (store.Now + pause, error is null ? 0 : claim.Failures + 1);
                return Row(db, claim)
                    .ExecuteUpdateAsync(
                        set =>
                            set.SetProperty(item => item.Fence, claim.Fence + 1)
                                .SetProperty(item => item.HeldUntil, until)
                                .SetProperty(item => item.WaitingSince, claim.DueSince)
                                .SetProperty(item => item.Failures, failures)
                                .SetProperty(item => item.LastError, error),
                        cancellation
                    );
            },
            cancellation
        );

    private static IQueryable<WorkItem> Row(PipelineDbContext db, Claim claim) =>
        Row(db, claim.Stage, claim.Key, claim.Fence);

    private static IQueryable<WorkItem> Row(PipelineDbContext db, string stage, string key, long fence) =>
        db.Work.Where(item => item.Stage == stage && item.Key == key && item.Fence == fence);
}
