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

/// <summary>
/// Claims work with a lease, and fences its results, so a slow worker can never overwrite a newer one.
/// </summary>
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
        store.WriteAsync(db => TryClaimAsync(db, seen, lease, cancellation), cancellation);

    /// <summary>False once the claim is lost.</summary>
    public Task<bool> RenewAsync(Claim claim, TimeSpan lease, CancellationToken cancellation) =>
        store.WriteAsync(
            async db =>
            {
                var until = store.Now + lease;
                var renewed = await Row(db, claim)
                    .ExecuteUpdateAsync(set => set.SetProperty(item => item.HeldUntil, until), cancellation);
                return renewed == 1;
            },
            cancellation
        );

    /// <summary>
    /// Runs <paramref name="write"/> and completes the claim in one transaction. If the claim was lost, nothing is
    /// written.
    /// </summary>
    public Task<bool> CompleteAsync(
        Claim claim,
        DateTime? revisitAt,
        Func<PipelineDbContext, Task> write,
        CancellationToken cancellation
    ) =>
        store.WriteAsync(
            async db =>
            {
                var holdsClaim = await TryMarkCompletedAsync(db, claim, revisitAt, cancellation);
                if (holdsClaim)
                {
                    await write(db);
                }

                return holdsClaim;
            },
            cancellation
        );

    /// <summary>
    /// Gives the work back, still due, to be tried again after a pause. An error counts as a failure.
    /// </summary>
    public Task ReleaseAsync(Claim claim, TimeSpan pause, string? error, CancellationToken cancellation) =>
        store.WriteAsync(db => ReleaseAsync(db, claim, pause, error, cancellation), cancellation);

    private async Task<Claim?> TryClaimAsync(
        PipelineDbContext db,
        WorkItem seen,
        TimeSpan lease,
        CancellationToken cancellation
    )
    {
        var now = store.Now;
        var until = now + lease;
        var fence = seen.Fence + 1;

        // The claim counts as a request, so work that only time has made due stays due if this run dies.
        var unchanged = Row(db, seen.Stage, seen.Key, seen.Fence);
        var free = unchanged.Where(item => item.HeldUntil == null || item.HeldUntil <= now);
        var claimed = await free.ExecuteUpdateAsync(
            set =>
            {
                set.SetProperty(item => item.Fence, fence);
                set.SetProperty(item => item.HeldUntil, until);
                set.SetProperty(item => item.Requested, item => item.Requested + 1);
            },
            cancellation
        );
        if (claimed == 0)
        {
            return null;
        }

        var row = await Row(db, seen.Stage, seen.Key, fence).SingleAsync(cancellation);
        var claim = new Claim(
            row.Stage,
            row.Key,
            row.Fence,
            row.Requested,
            row.IsUrgent,
            row.Trigger,
            row.Failures,
            DueSince: row.WaitingSince ?? now,
            row.TraceParent
        );

        // This run takes on every request so far; a later one starts a wait of its own.
        row.WaitingSince = null;
        row.IsUrgent = false;
        row.RevisitAt = null;
        return claim;
    }

    private static async Task<bool> TryMarkCompletedAsync(
        PipelineDbContext db,
        Claim claim,
        DateTime? revisitAt,
        CancellationToken cancellation
    )
    {
        // Raising the fence also stops a second write when a commit succeeded but its answer was lost.
        var row = Row(db, claim);
        var completed = await row.ExecuteUpdateAsync(
            set =>
            {
                set.SetProperty(item => item.Fence, claim.Fence + 1);
                set.SetProperty(item => item.Completed, claim.Requested);
                set.SetProperty(item => item.HeldUntil, (DateTime?)null);
                set.SetProperty(item => item.RevisitAt, revisitAt);
                set.SetProperty(item => item.Failures, 0);
                set.SetProperty(item => item.LastError, (string?)null);

                // A trigger that came during the run is kept for the next.
                set.SetProperty(item => item.Trigger, item => item.Trigger == claim.Trigger ? null : item.Trigger);
            },
            cancellation
        );
        return completed == 1;
    }

    private async Task ReleaseAsync(
        PipelineDbContext db,
        Claim claim,
        TimeSpan pause,
        string? error,
        CancellationToken cancellation
    )
    {
        var until = store.Now + pause;
        var failures = error is null ? 0 : claim.Failures + 1;

        var row = Row(db, claim);
        await row.ExecuteUpdateAsync(
            set =>
            {
                set.SetProperty(item => item.Fence, claim.Fence + 1);
                set.SetProperty(item => item.HeldUntil, until);
                set.SetProperty(item => item.WaitingSince, claim.DueSince);
                set.SetProperty(item => item.Failures, failures);
                set.SetProperty(item => item.LastError, error);
            },
            cancellation
        );
    }

    /// <summary>The claim's row, or no row if its fence has moved on.</summary>
    private static IQueryable<WorkItem> Row(PipelineDbContext db, Claim claim) =>
        Row(db, claim.Stage, claim.Key, claim.Fence);

    private static IQueryable<WorkItem> Row(PipelineDbContext db, string stage, string key, long fence) =>
        db.Work.Where(item => item.Stage == stage && item.Key == key && item.Fence == fence);
}
