using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Work;

/// <summary>The queue in brief, from one pass that locks nothing. Most sweeps find nothing ready, and need no more.</summary>
internal sealed class QueueOutlook(List<QueueOutlook.KindOfWork> kinds, Debounce debounce)
{
    private static readonly FrequentQuery<
        Func<PipelineDbContext, DateTime, DateTime, DateTime, DateTime, IAsyncEnumerable<KindOfWork>>
    > Kinds = new(() =>
        EF.CompileAsyncQuery(
            (PipelineDbContext db, DateTime now, DateTime quietSince, DateTime urgentSince, DateTime routineSince) =>
                from item in db.Work
                where item.Requested > item.Completed || item.RevisitAt != null
                group new
                {
                    item.LastRequestAt,
                    item.WaitingSince,
                    HeldUntil = item.HeldUntil > now ? item.HeldUntil : null,
                    RevisitAt = item.RevisitAt > now ? item.RevisitAt : null,
                    IsDue = item.Requested > item.Completed || item.RevisitAt <= now,
                    AwaitsLull = (item.Stage == Stages.Refit || item.Key == Stages.Everything)
                        && item.LastRequestAt > quietSince
                        && item.WaitingSince > (item.IsUrgent ? urgentSince : routineSince),
                } by new { item.Stage, item.IsUrgent } into items
                select new KindOfWork(
                    items.Key.Stage,
                    items.Key.IsUrgent,
                    items.Sum(item => !item.IsDue || item.HeldUntil != null || item.AwaitsLull ? 0 : 1),
                    items.Min(item => item.AwaitsLull ? item.LastRequestAt : (DateTime?)null),
                    items.Min(item => item.AwaitsLull ? item.WaitingSince : null),
                    items.Min(item => item.HeldUntil),
                    items.Min(item => item.RevisitAt)
                )
        )
    );

    /// <summary>
    /// When time alone may next make work ready: a debounce, a pause or a lease ends, or a result expires.
    /// </summary>
    public DateTime? NextReadyAt => kinds.SelectMany(TimesOf).Min();

    public static async Task<QueueOutlook> ReadAsync(
        PipelineDbContext db,
        Debounce debounce,
        DateTime now,
        CancellationToken cancellation
    )
    {
        var kinds = Kinds.For(db)(
            db,
            now,
            now - debounce.Quiet,
            now - debounce.UrgentLimit,
            now - debounce.RoutineLimit
        );
        return new QueueOutlook(await kinds.ToListAsync(cancellation), debounce);
    }

    /// <summary>The items that wait for nothing but a worker, or for cleaning.</summary>
    public int ReadyFor(WantedWork wanted) =>
        kinds
            .Where(kind => kind.IsUrgent == wanted.IsUrgent && wanted.Stages.Contains(kind.Stage))
            .Sum(kind => kind.Ready);

    private DateTime?[] TimesOf(KindOfWork kind) =>
        [
            kind.LastRequestAt + debounce.Quiet,
            kind.WaitingSince + debounce.Limit(kind.IsUrgent),
            kind.HeldUntil,
            kind.RevisitAt,
        ];

    /// <summary>A stage's urgent or routine items. Each time is the earliest among those that wait on it.</summary>
    internal sealed record KindOfWork(
        string Stage,
        bool IsUrgent,
        int Ready,
        DateTime? LastRequestAt,
        DateTime? WaitingSince,
        DateTime? HeldUntil,
        DateTime? RevisitAt
    );
}
