using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Settings;

/// <summary>Reads and changes the small facts that workers agree on, within the caller's transaction.</summary>
/// <remarks>
/// A key enters, and its text leaves. Of several workers that change a value from the same one, exactly one succeeds.
/// </remarks>
public static class SharedSettings
{
    private static readonly FrequentQuery<Func<PipelineDbContext, string, CancellationToken, Task<string?>>> ValueOf =
        new(() =>
            EF.CompileAsyncQuery(
                (PipelineDbContext db, string key, CancellationToken _) =>
                    db.Settings.Where(setting => setting.Key == key).Select(setting => setting.Value).FirstOrDefault()
            )
        );

    /// <summary>Null if it has never been set.</summary>
    public static Task<string?> SettingAsync(this PipelineDbContext db, string key, CancellationToken cancellation) =>
        ValueOf.For(db)(db, key, cancellation);

    /// <summary>
    /// Sets a shared value if it still has the expected one, and says whether this caller was the one to change it.
    /// </summary>
    public static async Task<bool> TryChangeSettingAsync(
        this PipelineDbContext db,
        string key,
        string? expected,
        string value,
        CancellationToken cancellation
    )
    {
        if (expected is null)
        {
            var inserted = await db.Database.ExecuteSqlAsync(
                $"INSERT INTO settings (key, value) VALUES ({key}, {value}) ON CONFLICT (key) DO NOTHING",
                cancellation
            );
            return inserted == 1;
        }

        var unchanged = db.Settings.Where(setting => setting.Key == key && setting.Value == expected);
        var updated = await unchanged.ExecuteUpdateAsync(
            set => set.SetProperty(setting => setting.Value, value),
            cancellation
        );
        return updated == 1;
    }
}
