using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Results;

/// <summary>The kinds of result that the stages store.</summary>
public static class ResultKinds
{
    public const string Model = "model";
    public const string Wear = "wear";
    public const string Drift = "drift";
    public const string Forecast = "forecast";
    public const string System = "system";
    public const string Fleet = "fleet";

    /// <summary>The summary of a day's last forecast, which outlives it. Its version is the number of that day.</summary>
    public const string DailyLevel = "daily-level";

    /// <summary>A purchase plan as it was placed, under its id. No stage writes or replaces one.</summary>
    public const string PlacedPlan = "placed-plan";

    /// <summary>This and the kinds below only save work. Each has one version, which is replaced.</summary>
    public const string Survey = "survey";
    public const string Priors = "priors";
    public const string Track = "track";
    public const string Position = "position";
    public const string Aimed = "aimed";

    /// <summary>The kinds whose versions are counted up, and of which only the newest are kept.</summary>
    internal static IReadOnlyList<string> Numbered { get; } = [Model, Wear, Drift, Forecast, System, Fleet];

    public static string InputsOf(string stage) => $"{stage}-inputs";
}

/// <summary>Finds the versions of stored results.</summary>
/// <remarks>
/// A kind and a subject enter, and <see cref="StoredResult"/>s leave, untracked. The newest is the one with the highest
/// version.
/// </remarks>
public static class ResultQueries
{
    private static readonly FrequentQuery<
        Func<PipelineDbContext, string, string, int, int, CancellationToken, Task<StoredResult?>>
    > NewestBetween = new(() =>
        EF.CompileAsyncQuery(
            (PipelineDbContext db, string kind, string subject, int first, int last, CancellationToken _) =>
                db
                    .Results.AsNoTracking()
                    .Where(result => result.Kind == kind && result.Subject == subject)
                    .Where(result => result.Version >= first && result.Version <= last)
                    .OrderByDescending(result => result.Version)
                    .FirstOrDefault()
        )
    );

    /// <summary>Newest first.</summary>
    public static IQueryable<StoredResult> Versions(this PipelineDbContext db, string kind, string subject) =>
        db
            .Results.AsNoTracking()
            .Where(result => result.Kind == kind && result.Subject == subject)
            .OrderByDescending(result => result.Version);

    /// <summary>The newest version for each subject.</summary>
    public static IQueryable<StoredResult> Latest(this PipelineDbContext db, string kind)
    {
        var results = db.Results.AsNoTracking().Where(result => result.Kind == kind);

        // One pass over the index finds them all, where a subquery would run once for every kept version.
        var newest = results
            .GroupBy(result => result.Subject)
            .Select(versions => new { Subject = versions.Key, Version = versions.Max(result => result.Version) });
        return newest.Join(
            results,
            key => new { key.Subject, key.Version },
            result => new { result.Subject, result.Version },
            (_, result) => result
        );
    }

    /// <summary>The given version, or the newest.</summary>
    public static Task<StoredResult?> ResultAsync(
        this Store store,
        string kind,
        string subject,
        CancellationToken cancellation,
        int? version = null
    ) =>
        store.ReadAsync(
            db =>
                NewestBetween.For(db)(
                    db,
                    kind,
                    subject,
                    version ?? int.MinValue,
                    version ?? int.MaxValue,
                    cancellation
                ),
            cancellation
        );
}
