using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.TestBed.Faults;

/// <summary>A small file system in memory, mounted on a scratch folder, that can be filled to its last byte.</summary>
public sealed class SmallDisk(string folder) : IAsyncDisposable
{
    private const int Megabytes = 512;

    /// <summary>The page size, so that no page is left over.</summary>
    private const int BlockBytes = 4096;

    private readonly string _ballast = Path.Combine(folder, "ballast");

    /// <summary>Null for a user who may not mount one.</summary>
    public static async Task<SmallDisk?> TryMountAsync(string folder, int megabytes = Megabytes)
    {
        using var mount = new Child(["mount", "-t", "tmpfs", "-o", $"size={megabytes}m,mode=700", "tmpfs", folder]);
        await mount.ExitAsync();
        return mount.ExitCode == 0 ? new SmallDisk(folder) : null;
    }

    /// <summary>Takes whatever space is free now.</summary>
    public void Fill()
    {
        using var ballast = new FileStream(_ballast, FileMode.Append, FileAccess.Write, FileShare.None, bufferSize: 0);
        var block = new byte[BlockBytes];
        try
        {
            for (var written = 0; written < Megabytes << 20; written += BlockBytes)
            {
                ballast.Write(block);
            }
        }
        catch (IOException)
        {
            // It is full.
        }
    }

    public void Free() => File.Delete(_ballast);

    /// <summary>Lazily, since the server that uses it may still be running.</summary>
    public async ValueTask DisposeAsync() => await Child.RunAsync(["umount", "--lazy", folder]);
}
