using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Results;

/// <summary>The versions of one result up to and including <paramref name="Last"/>.</summary>
public sealed record OldVersions(string Kind, string Subject, int Last);

/// <summary>Saves and deletes many results at a time, within the caller's transaction.</summary>
public static class ResultWrites
{
    /// <summary>Each replaces the version of the same number, if there is one.</summary>
    public static async Task AddOrReplaceAsync(
        this PipelineDbContext db,
        IReadOnlyList<StoredResult> results,
        CancellationToken cancellation
    )
    {
        const string Sql = "DELETE FROM results WHERE kind = $1 AND subject = $2 AND version = $3";

        var rows = results.Select(result => new object?[] { result.Kind, result.Subject, result.Version });
        await db.ExecuteForEachAsync(Sql, rows, cancellation);
        db.Results.AddRange(results);
    }

    /// <summary>All but the newest <paramref name="keep"/> versions of every result.</summary>
    public static Task<List<OldVersions>> OldVersionsAsync(
        this PipelineDbContext db,
        int keep,
        CancellationToken cancellation
    ) =>
        db
            .Results.Where(result => ResultKinds.Numbered.Contains(result.Kind))
            .GroupBy(result => new { result.Kind, result.Subject }, result => result.Version)
            .Where(versions => versions.Min() <= versions.Max() - keep)
            .Select(versions => new OldVersions(versions.Key.Kind, versions.Key.Subject, versions.Max() - keep))
            .ToListAsync(cancellation);

    /// <summary>Of each component, those that are more than <paramref name="days"/> older than its newest.</summary>
    public static Task DeleteDailyLevelsAsync(
        this PipelineDbContext db,
        IEnumerable<string> components,
        int days,
        CancellationToken cancellation
    )
    {
        const string Sql = $"""
            DELETE FROM results
            WHERE kind = '{ResultKinds.DailyLevel}' AND subject = $1 AND version < (
                SELECT MAX(version) - $2 FROM results WHERE kind = '{ResultKinds.DailyLevel}' AND subject = $1)
            """;

        return db.ExecuteForEachAsync(
            Sql,
            components.Select(component => new object?[] { component, days }),
            cancellation
        );
    }

    /// <summary>A model that a forecast names stays.</summary>
    public static Task DeleteAsync(
        this PipelineDbContext db,
        IEnumerable<OldVersions> old,
        CancellationToken cancellation
    )
    {
        const string Sql = $"""
            DELETE FROM results
            WHERE kind = $1 AND subject = $2 AND version <= $3
                AND (kind <> '{ResultKinds.Model}' OR version NOT IN (
                    SELECT model_version FROM results
                    WHERE kind = '{ResultKinds.Forecast}' AND subject = $2 AND model_version IS NOT NULL))
            """;

        var rows = old.Select(versions => new object?[] { versions.Kind, versions.Subject, versions.Last });
        return db.ExecuteForEachAsync(Sql, rows, cancellation);
    }
}
