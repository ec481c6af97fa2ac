using ReliabilityPipeline.App.Importing;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;

namespace ReliabilityPipeline.App.Commands.Options;

/// <summary>The files of records that one command reads together.</summary>
internal sealed class OpenFiles(FileSet set) : IDisposable
{
    private readonly List<InputFile> _inputs = [];

    public FileSet Set => set;

    public List<OpenFile> All { get; } = [];

    public static OpenFiles Of(FileSet set, IEnumerable<string> paths, Func<string, InputFile> open)
    {
        var files = new OpenFiles(set);
        try
        {
            files._inputs.AddRange(paths.Select(open));
            files.All.AddRange(files._inputs.Select(input => new OpenFile(input, RecordFile.Read(input, set))));
            return files;
        }
        catch
        {
            files.Dispose();
            throw;
        }
    }

    /// <summary>Says how each table was read. Call it once the records have been gone through.</summary>
    public void Report(Output output)
    {
        foreach (var (table, recalled) in set.Memory?.Notes ?? new Dictionary<string, string>())
        {
            output.Note($"{table}: {recalled}; --no-recall reads it without");
        }

        foreach (var input in _inputs)
        {
            var tables = input.Tables.Where(table => table.Statement != "").ToList();
            tables.ForEach(table => output.Note($"{table.File}: {table.Statement}"));

            var areUnusedStated = tables.Exists(table => table.Columns.Count > 0);
            output.Warnings(input.Warnings.Where(warning => !areUnusedStated || !ListsUnusedColumns(warning)));
        }

        static bool ListsUnusedColumns(string warning) =>
            warning.Contains(TableReading.UnusedColumnsWarning, StringComparison.Ordinal);
    }

    public void Dispose() => _inputs.ForEach(input => input.Dispose());
}
