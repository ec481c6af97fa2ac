using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Work;

/// <summary>Asks for one stage to run on one key.</summary>
/// <param name="At">Gives the work its place in the queue, unless it has one.</param>
public sealed record WorkRequest(
    string Stage,
    string Key,
    DateTime At,
    bool IsUrgent,
    string? Trigger = null,
    string? TraceParent = null
);

/// <summary>Marks work due, within the caller's transaction.</summary>
public static class WorkRequests
{
    /// <summary>One key of one stage. Its row is created if it has none.</summary>
    public static Task RequestAsync(
        this PipelineDbContext db,
        string stage,
        string key,
        DateTime now,
        CancellationToken cancellation,
        bool isUrgent = true,
        string? trigger = null
    ) => db.RequestEachAsync([new WorkRequest(stage, key, now, isUrgent, trigger, Activity.Current?.Id)], cancellation);

    /// <summary>Any number of keys, whose rows are created if need be. Take the ledger's lock first.</summary>
    public static Task RequestEachAsync(
        this PipelineDbContext db,
        IEnumerable<WorkRequest> requests,
        CancellationToken cancellation
    )
    {
        const string Sql = """
            INSERT INTO work (
                stage, key, waiting_since, last_request_at, is_urgent, "trigger", trace_parent,
                requested, completed, fence, failures)
            VALUES ($1, $2, $3, $3, $4, $5, $6, 1, 0, 0, 0)
            ON CONFLICT (stage, key) DO UPDATE SET
                requested = work.requested + 1,
                waiting_since = coalesce(work.waiting_since, excluded.waiting_since),
                last_request_at = excluded.last_request_at,
                is_urgent = work.is_urgent OR excluded.is_urgent,
                "trigger" = coalesce(excluded."trigger", work."trigger"),
                trace_parent = excluded.trace_parent
            """;

        var rows = requests.Select(request =>
            new object?[]
            {
                request.Stage,
                request.Key,
                request.At,
                request.IsUrgent,
                request.Trigger,
                request.TraceParent,
            }
        );
        return db.ExecuteForEachAsync(Sql, rows, cancellation);
    }

    /// <summary>Every key that these stages know. Take the ledger's lock first.</summary>
    public static async Task RequestAllAsync(
        this PipelineDbContext db,
        string[] stages,
        DateTime now,
        CancellationToken cancellation,
        string? trigger = null
    )
    {
        foreach (var stage in stages)
        {
            await db.Database.ExecuteSqlAsync(
                $"""
                UPDATE work SET
                    requested = requested + 1,
                    waiting_since = coalesce(waiting_since, {now}),
                    last_request_at = {now},
                    "trigger" = coalesce({trigger}, "trigger"),
                    trace_parent = {Activity.Current?.Id}
                WHERE stage = {stage}
                """,
                cancellation
            );
        }
    }
}
