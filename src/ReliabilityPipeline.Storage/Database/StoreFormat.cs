using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Database;

/// <summary>How far a store has been migrated.</summary>
/// <param name="Name">Of its last migration, which is the same on both databases.</param>
/// <param name="IsNewest">This release can read it as it is.</param>
public sealed record StoreFormat(string Name, bool IsNewest)
{
    /// <summary>A migration's id is its time, which differs between the databases, and then its name.</summary>
    internal static StoreFormat Of(string migration, bool isNewest) => new(migration.Split('_', 2)[1], isNewest);

    internal string MigrationIn(PipelineDbContext db) =>
        db.Database.GetMigrations().Single(id => id.EndsWith($"_{Name}", StringComparison.Ordinal));
}
