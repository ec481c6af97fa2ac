using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;

namespace ReliabilityPipeline.Storage.Copying;

/// <summary>
/// An earlier release's store in today's format, in a private folder that is deleted afterwards. Migrating the store
/// itself would shut that release out of it.
/// </summary>
public sealed class UpgradedCopy : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("relpipe-");

    private UpgradedCopy() => Store = new Store(SqlDialect.Sqlite(_folder.FullName), TimeProvider.System);

    public Store Store { get; }

    public static async Task<UpgradedCopy> OfAsync(Store source, CancellationToken cancellation)
    {
        var copy = new UpgradedCopy();
        try
        {
            await StoreCopy.RunAsync(source, copy.Store, cancellation);
            await copy.Store.MigrateAsync(cancellation);
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        Store.Dispose();
        _folder.Delete(recursive: true);
    }
}
