using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.App.Importing;

/// <summary>The files of one command or upload. Each is an import, and so is what the options say.</summary>
/// <remarks>
/// Open files enter, their rows go in parts to a store or service, and an <see cref="ImportTally"/> leaves. The run is
/// stored whole or not at all, and its id keeps it from being stored twice.
/// </remarks>
/// <param name="ofOptions">They go last: they win over the files, and are true only once those are in.</param>
internal sealed class ImportRun(
    IReadOnlyList<OpenFile> files,
    IReadOnlyList<ParsedRecord> ofOptions,
    FileSet set,
    Actor by
)
{
    /// <summary>
    /// An undo goes through a whole file, and the first import into a large store gives all of it keys.
    /// </summary>
    public static readonly TimeSpan RequestTimeout = TimeSpan.FromMinutes(10);

    /// <summary>A trial holds the ledger's lock, so only so many rows are tried in one.</summary>
    private const int RowsPerTrial = 20 * ImportPart.MostItems;

    private readonly Guid _run = Guid.NewGuid();

    /// <param name="progress">Gets the file, the share of it that is read, and the rows so far.</param>
    public async Task<ImportTally> StoreAsync(
        Func<Guid, IEnumerable<ImportPart>, Task<List<ImportReceipt>>> write,
        Action<string, double?, string>? progress = null
    )
    {
        var tally = new ImportTally();
        Count(await write(_run, Parts(progress)), tally);
        return tally;
    }

    /// <summary>What storing would do. In a large run, a row is not held against those of an earlier trial.</summary>
    /// <param name="inspect">Looks at the store as it would be, unless the run is that large.</param>
    public async Task<ImportTally> TryAsync(
        ImportWriter writer,
        Func<PipelineDbContext, Task>? inspect,
        CancellationToken cancellation
    )
    {
        var tally = new ImportTally();
        var pending = new List<ImportPart>();
        foreach (var part in Parts(progress: null))
        {
            pending.Add(part);
            if (pending.Sum(one => one.Items.Count) >= RowsPerTrial)
            {
                inspect = null;
                Count(await writer.TryAsync(pending, inspect, cancellation), tally);
                pending.Clear();
            }
        }

        Count(await writer.TryAsync(pending, inspect, cancellation), tally);
        return tally;
    }

    /// <summary>Without its folder, and fit to be stored and shown.</summary>
    public static string PrintableName(string path)
    {
        var letters = Path.GetFileName(path).Where(letter => !char.IsControl(letter)).Take(Limits.NameLength);
        return string.Concat(letters.DefaultIfEmpty('?'));
    }

    private static bool GivesOneOutcome(InputFile file) =>
        file.Options.Records.Any(mapping => mapping.Set.Keys.Contains("outcome", StringComparer.OrdinalIgnoreCase));

    private void Count(List<ImportReceipt> receipts, ImportTally tally) =>
        receipts.ForEach(receipt =>
            tally.Add(receipt, files.ElementAtOrDefault(receipt.Position)?.Input.Name ?? ImportSource.Options)
        );

    private IEnumerable<ImportPart> Parts(Action<string, double?, string>? progress)
    {
        var rows = 0L;
        foreach (var (position, (file, records)) in files.Index())
        {
            var source = new ImportSource(
                _run,
                position,
                PrintableName(file.Name),
                GivesOneOutcome(file),
                set.Memory!.UsedBy(file)
            )
            {
                By = by,
            };
            foreach (var part in ImportPart.Of(source, set.Extents.Noting(file, records)))
            {
                yield return part;
                rows += part.Items.Count;
                progress?.Invoke(source.File, file.Progress, $"{rows} records read.");
            }
        }

        foreach (
            var part in ofOptions.Count == 0
                ? []
                : ImportPart.Of(
                    new ImportSource(_run, files.Count, ImportSource.Options) { By = by },
                    ofOptions.Select(set.Extents.InTheirLight)
                )
        )
        {
            yield return part;
        }
    }
}
