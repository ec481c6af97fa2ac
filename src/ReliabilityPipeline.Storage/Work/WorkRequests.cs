using System.Diagnostics;
using Microsoft.EntityFrameworkCore;

namespace ReliabilityPipeline.Storage.Work;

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
    ) =>
        db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO work (
                stage, key, requested, completed, waiting_since, last_request_at,
                is_urgent, "trigger", fence, failures, trace_parent)
            VALUES (
                {stage}, {key}, 1, 0, {now}, {now},
                {isUrgent}, {trigger}, 0, 0, {Activity.Current?.Id})
            ON CONFLICT (stage, key) DO UPDATE SET
                requested = work.requested + 1,
                waiting_since = coalesce(work.waiting_since, excluded.waiting_since),
                last_request_at = excluded.last_request_at,
                is_urgent = work.is_urgent OR excluded.is_urgent,
                "trigger" = coalesce(excluded."trigger", work."trigger"),
                trace_parent = excluded.trace_parent
            """,
            cancellation
        );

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
