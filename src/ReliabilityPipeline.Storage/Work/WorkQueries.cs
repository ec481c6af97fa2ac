using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Work;

/// <summary>
/// Work that records make due waits until they have been quiet for a while, so that a burst coalesces, but never past
/// a limit, so that a stream cannot starve it.
/// </summary>
public sealed record Debounce(TimeSpan Quiet, TimeSpan UrgentLimit, TimeSpan RoutineLimit)
{
    internal TimeSpan Limit(bool isUrgent) => isUrgent ? UrgentLimit : RoutineLimit;
}

/// <summary>The most items that a worker has room for, among the urgent or the routine work of some stages.</summary>
public sealed record WantedWork(IReadOnlyList<string> Stages, bool IsUrgent, int Count)
{
    /// <summary>Items that the worker is still running, although their leases may have lapsed.</summary>
    public IReadOnlyList<Lease> Except { get; init; } = [];
}

/// <summary>Reads the due work in its order. No query returns more rows for a longer backlog.</summary>
public static class WorkQueries
{
    /// <summary>
    /// A stage that ran while partitions are due would clean their vehicles a second time. Urgent work does so unless
    /// they are very many. Where records never stop, work that has waited too long goes between two rounds of cleaning.
    /// </summary>
    private const string NeedsNoCleaning = $$"""
        stage = '{{Stages.Publish}}' OR (stage = '{{Stages.Clean}}' AND key <> '{{Stages.Everything}}')
            OR NOT EXISTS (SELECT 1 FROM work AS cleaning
                WHERE cleaning.stage = '{{Stages.Clean}}' AND cleaning.requested > cleaning.completed
                    AND cleaning.failures = 0
                    AND (cleaning.key <> '{{Stages.Everything}}' OR (work.stage <> '{{Stages.Clean}}'
                        AND NOT coalesce(work.waiting_since <= {5} AND cleaning.last_request_at > {7}, FALSE))))
            OR (is_urgent AND (SELECT uncleaned FROM ledger)
                + (SELECT coalesce(sum(due_count), 0) FROM partitions WHERE due_batch > batch) < {6})
        """;

    /// <summary>An urgent run may clean so many vehicles by itself, which takes some seconds.</summary>
    private const int CleanedInHaste = 5 * Store.UsualRecordsPerCleaning;

    /// <summary>Work has waited too long after so many times its longest wait for a lull.</summary>
    private const int PatienceWithCleaning = 20;

    /// <summary>
    /// The oldest first. Among equals a forecast precedes a refit, so the first stock levels do not wait for the last
    /// model, and work on the whole fleet comes last, so it is done once.
    /// </summary>
    private const string Ready = $$"""
        SELECT * FROM work
        WHERE (requested > completed OR revisit_at <= {0})
            AND is_urgent = {1}
            AND (held_until IS NULL OR held_until <= {0})
            AND (
                (stage <> '{{Stages.Refit}}' AND key <> '{{Stages.Everything}}')
                OR waiting_since IS NULL OR last_request_at <= {2} OR waiting_since <= {3})
            AND ({{NeedsNoCleaning}})
            AND @wanted
        ORDER BY
            coalesce(waiting_since, revisit_at, last_request_at),
            key = '{{Stages.Everything}}',
            stage = '{{Stages.Refit}}'
        LIMIT {4}
        """;

    /// <summary>The work that is due or running, without deliveries that no running process can make.</summary>
    public static IQueryable<WorkItem> Due(this PipelineDbContext db, Store store)
    {
        var now = store.Now;
        var own = store.OwnDestinations;
        var served = db.Served(now);
        return db
            .Work.Where(item => item.Requested > item.Completed || item.RevisitAt <= now)
            .Where(item =>
                item.Stage != Stages.Publish || EF.Parameter(own).Contains(item.Key) || served.Contains(item.Key)
            );
    }

    /// <summary>The work that is due or running, apart from deliveries to webhooks.</summary>
    public static IQueryable<WorkItem> Unfinished(this PipelineDbContext db, Store store) =>
        db.Due(store).Where(item => item.Stage != Stages.Publish || item.Key == Stages.Bus);

    /// <summary>The names of the destinations that some running process can send to.</summary>
    internal static IQueryable<string> Served(this PipelineDbContext db, DateTime now) =>
        db.Destinations.Where(destination => destination.ServedUntil > now).Select(destination => destination.Name);

    /// <summary>The head of the queue, locked until the transaction ends.</summary>
    internal static Task<List<WorkItem>> LockReadyAsync(
        this PipelineDbContext db,
        WantedWork wanted,
        Debounce debounce,
        DateTime now,
        CancellationToken cancellation
    )
    {
        List<object> values =
        [
            now,
            wanted.IsUrgent,
            now - debounce.Quiet,
            now - debounce.Limit(wanted.IsUrgent),
            wanted.Count,
            now - PatienceWithCleaning * debounce.RoutineLimit,
            CleanedInHaste,
            now - debounce.RoutineLimit,
        ];
        var sql = Ready.Replace("@wanted", ConditionFor(wanted, values), StringComparison.Ordinal);

        // Workers pass over each other's rows, so this never waits and cannot deadlock. SQLite has only one writer.
        if (db.Database.IsNpgsql())
        {
            sql += " FOR UPDATE SKIP LOCKED";
        }

        return db.Work.FromSqlRaw(sql, [.. values]).AsNoTracking().ToListAsync(cancellation);
    }

    /// <summary>Adds the values that the condition refers to.</summary>
    private static string ConditionFor(WantedWork wanted, List<object> values)
    {
        var condition = $"stage IN ({string.Join(", ", wanted.Stages.Select(Parameter))})";
        foreach (var lease in wanted.Except)
        {
            condition += $" AND NOT (stage = {Parameter(lease.Stage)} AND key = {Parameter(lease.Key)})";
        }

        return condition;

        string Parameter(string value)
        {
            values.Add(value);
            return $"{{{values.Count - 1}}}";
        }
    }
}
