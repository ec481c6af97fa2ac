using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Work;

/// <summary>A worker's right to run one stage on one key.</summary>
/// <remarks>
/// <para>
/// It holds while the item's fence equals <see cref="Fence"/>. Running out of time does not end it: that only lets
/// another worker take the item, which raises the fence. So does a change of the store's settings, for all but
/// publishing.
/// </para>
/// <para>
/// Two workers may thus run one item at once, but only the newer lease can be completed, and only once. Whatever a run
/// does outside that commit, such as sending an event, may happen twice.
/// </para>
/// </remarks>
/// <param name="Requested">The requests that this run answers.</param>
public sealed record Lease(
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

/// <summary>The end of a run, and when the passing of time will make its work due again.</summary>
public sealed record Completion(Lease Lease, DateTime? RevisitAt);

/// <summary>What a look at the queue gave, and when it is worth looking again without a wake-up.</summary>
/// <param name="HasLeftSome">Whether more was ready than was taken.</param>
public sealed record TakenWork(IReadOnlyList<Lease> Leases, DateTime? NextReadyAt, bool HasLeftSome);

/// <summary>
/// Leases work, and fences its results, so a slow worker can never overwrite a newer one.
/// </summary>
/// <remarks>
/// <para>
/// The room that a worker has enters, and a <see cref="Lease"/> on each item at the head of the queue leaves. A lease
/// comes back completed, with the results to save, or released, to be tried again.
/// </para>
/// <para>
/// Taking an item does not make it any less due: only completing it does. The work of a worker that dies is therefore
/// taken again when its lease runs out, and no message is needed for that.
/// </para>
/// </remarks>
public sealed class Leases(Store store)
{
    /// <summary>The lease's row, or no row if its fence has moved on.</summary>
    private const string UnderFence = "WHERE stage = $1 AND key = $2 AND fence = $3";

    /// <summary>
    /// The lease counts as a request, so work that only time has made due stays due if the run dies. The run takes on
    /// every request so far; a later one starts a wait of its own.
    /// </summary>
    private const string Take = $"""
        UPDATE work SET
            fence = fence + 1, held_until = $4, requested = requested + 1,
            waiting_since = NULL, is_urgent = FALSE, revisit_at = NULL
        {UnderFence}
        """;

    private const string Renew = $"UPDATE work SET held_until = $4 {UnderFence}";

    /// <summary>
    /// Raising the fence stops a second write when a commit succeeded but its answer was lost. A trigger that came
    /// during the run is kept for the next.
    /// </summary>
    private const string Complete = $"""
        UPDATE work SET
            fence = fence + 1, completed = $4, revisit_at = $5, "trigger" = nullif("trigger", $6),
            held_until = NULL, failures = 0, last_error = NULL
        {UnderFence}
        """;

    private const string Release = $"""
        UPDATE work SET
            fence = fence + 1, held_until = $4, waiting_since = $5, is_urgent = is_urgent OR $6,
            failures = $7, last_error = coalesce($8, last_error)
        {UnderFence}
        """;

    /// <summary>Leases the head of the queue in one transaction, leaving any item that the worker cannot run.</summary>
    public async Task<TakenWork> TakeAsync(
        IReadOnlyList<WantedWork> wants,
        Func<WorkItem, bool> canRun,
        Debounce debounce,
        TimeSpan duration,
        CancellationToken cancellation
    )
    {
        var outlook = await store.ReadAsync(
            db => QueueOutlook.ReadAsync(db, debounce, store.Now, cancellation),
            cancellation
        );
        var hopeful = wants.Where(wanted => wanted.Count > 0 && outlook.ReadyFor(wanted) > 0).ToList();
        var leases = hopeful.Count == 0 ? [] : await store.WriteAsync(LeaseReadyAsync, cancellation);
        return new TakenWork(leases, outlook.NextReadyAt, HasLeftSome: wants.Sum(outlook.ReadyFor) > leases.Count);

        async Task<List<Lease>> LeaseReadyAsync(PipelineDbContext db)
        {
            var now = store.Now;
            var items = new List<WorkItem>();
            foreach (var wanted in hopeful)
            {
                var ready = await db.LockReadyAsync(wanted, debounce, now, cancellation);
                items.AddRange(ready.Where(canRun));
            }

            var rows = items.Select(item => new object?[] { item.Stage, item.Key, item.Fence, now + duration });
            await db.ExecuteForEachAsync(Take, rows, cancellation);
            return items.ConvertAll(item => LeaseOn(item, now));
        }
    }

    /// <summary>False once the lease is lost.</summary>
    public Task<bool> RenewAsync(Lease lease, TimeSpan duration, CancellationToken cancellation) =>
        store.WriteAsync(
            async db =>
            {
                var renewed = await db.ExecuteForEachAsync(Renew, [Row(lease, store.Now + duration)], cancellation);
                return renewed[0] == 1;
            },
            cancellation
        );

    /// <summary>
    /// Completes the leases that still hold, and has <paramref name="write"/> save their results, in one transaction.
    /// Returns those leases.
    /// </summary>
    public Task<HashSet<Lease>> CompleteAsync(
        IReadOnlyList<Completion> completions,
        Func<PipelineDbContext, HashSet<Lease>, Task> write,
        CancellationToken cancellation
    ) =>
        store.WriteAsync(
            async db =>
            {
                await db.LockLedgerAsync(cancellation);
                var rows = completions.Select(end =>
                    Row(end.Lease, end.Lease.Requested, end.RevisitAt, end.Lease.Trigger)
                );
                var changed = await db.ExecuteForEachAsync(Complete, rows, cancellation);

                var held = completions.Where((_, index) => changed[index] == 1).Select(end => end.Lease).ToHashSet();
                await write(db, held);
                return held;
            },
            cancellation
        );

    /// <summary>
    /// Gives the work back, with its place in the queue, to be tried again after a pause. An error counts as a failure;
    /// without one, earlier failures stand.
    /// </summary>
    public Task ReleaseAsync(Lease lease, TimeSpan pause, string? error, CancellationToken cancellation)
    {
        var failures = error is null ? lease.Failures : lease.Failures + 1;
        var row = Row(lease, store.Now + pause, lease.DueSince, lease.IsUrgent, failures, error);
        return store.WriteAsync(db => db.ExecuteForEachAsync(Release, [row], cancellation), cancellation);
    }

    /// <summary>The item is as it was read, before <see cref="Take"/>.</summary>
    private static Lease LeaseOn(WorkItem item, DateTime now) =>
        new(
            item.Stage,
            item.Key,
            item.Fence + 1,
            item.Requested + 1,
            item.IsUrgent,
            item.Trigger,
            item.Failures,
            DueSince: item.WaitingSince ?? now,
            item.TraceParent
        );

    /// <summary>The values of <see cref="UnderFence"/>, and then the statement's own.</summary>
    private static object?[] Row(Lease lease, params object?[] values) =>
        [lease.Stage, lease.Key, lease.Fence, .. values];
}
