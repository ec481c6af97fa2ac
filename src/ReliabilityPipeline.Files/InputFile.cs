using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files;

/// <summary>A user's file, which can be read more than once, and what was found out about it on the way.</summary>
public sealed class InputFile(string name, Stream stream, ReadOptions options) : IDisposable
{
    private readonly List<string> _understanding = [],
        _warnings = [];

    public string Name => name;

    public ReadOptions Options => options;

    /// <summary>How the file was understood: its format, columns and conventions.</summary>
    public IReadOnlyList<string> Understanding => _understanding;

    /// <summary>Assumptions that the user should check.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The share of the file that the present pass has read.</summary>
    public double Progress => stream.Length == 0 ? 1 : (double)stream.Position / stream.Length;

    /// <summary>A path, or <c>-</c> for standard input. Pipes are spooled to a temporary file, as columns are judged whole before they are read.</summary>
    public static InputFile Open(string path, ReadOptions? options = null)
    {
        try
        {
            InvalidInputException.ThrowUnless(!Directory.Exists(path), $"{path}: is a folder, not a file");
            var stream =
                path == "-"
                    ? Console.OpenStandardInput()
                    : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
            return new InputFile(
                path == "-" ? "standard input" : path,
                stream.CanSeek ? stream : Spooled(stream),
                options ?? new ReadOptions()
            );
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                $"{path}: {(fault is FileNotFoundException or DirectoryNotFoundException ? "there is no such file" : fault.Message)}",
                fault
            );
        }
    }

    public void Dispose() => stream.Dispose();

    public InvalidInputException Error(string cause) => new($"{name}: {cause}");

    public InvalidInputException Error(long line, string cause) => new($"{name}, line {line}: {cause}");

    internal Stream Rewind()
    {
        stream.Position = 0;
        return stream;
    }

    internal void Understood(string fact)
    {
        if (!_understanding.Contains(fact))
        {
            _understanding.Add(fact);
        }
    }

    internal void Warn(string warning)
    {
        if (!_warnings.Contains($"{name}: {warning}"))
        {
            _warnings.Add($"{name}: {warning}");
        }
    }

    private static FileStream Spooled(Stream source)
    {
        using (source)
        {
            var spool = new FileStream(
                Path.GetTempFileName(),
                FileMode.Open,
                FileAccess.ReadWrite,
                FileShare.None,
                1 << 16,
                FileOptions.DeleteOnClose
            );
            source.CopyTo(spool);
            return spool;
        }
    }
}
