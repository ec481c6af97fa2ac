using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Storage.Imports;

namespace ReliabilityPipeline.App.Importing;

/// <summary>The files of one command or upload. Each is an import, and so is what the options say.</summary>
/// <remarks>
/// Open files enter, their rows go in parts to a store or a service, and an <see cref="ImportTally"/> leaves. Parts are
/// sent one at a time, in the order of the files. The run's id and a part's place in it name the part, so one that is
/// sent again changes nothing.
/// </remarks>
/// <param name="ofOptions">They go last: they win over the files, and are true only once those are in.</param>
internal sealed class ImportRun(
    IReadOnlyList<OpenFile> files,
    IReadOnlyList<ParsedRecord> ofOptions,
    MappingMemory memory
)
{
    /// <summary>Stands for a file's name in the import of what the options say.</summary>
    public const string Options = "the options";

    /// <summary>
    /// An undo goes through a whole file, and the first import into a large store gives all of it keys.
    /// </summary>
    public static readonly TimeSpan RequestTimeout = TimeSpan.FromMinutes(10);

    /// <summary>A trial holds the ledger's lock, so only so many rows are tried in one.</summary>
    private const int RowsPerTrial = 4 * ImportPart.MostItems;

    private readonly Guid _run = Guid.NewGuid();

    /// <param name="progress">Gets the file, the share of it that is read, and the tally so far.</param>
    public async Task<ImportTally> StoreAsync(
        Func<ImportPart, Task<PartReceipt>> send,
        Action<string, double?, string>? progress = null
    )
    {
        var tally = new ImportTally();
        foreach (var (part, file) in Parts())
        {
            tally.Add(part, await send(part), file?.Name ?? Options);
            progress?.Invoke(part.Source.File, file?.Progress, tally.ToString());
        }

        return tally;
    }

    /// <summary>What storing would do. In a large run, a row is not held against those of an earlier trial.</summary>
    public async Task<ImportTally> TryAsync(ImportWriter writer, CancellationToken cancellation)
    {
        var tally = new ImportTally();
        var pending = new List<FilePart>();
        foreach (var part in Parts())
        {
            pending.Add(part);
            if (pending.Sum(one => one.Part.Items.Count) >= RowsPerTrial)
            {
                await TryPendingAsync();
            }
        }

        await TryPendingAsync();
        return tally;

        async Task TryPendingAsync()
        {
            var receipts = await writer.TryAsync(pending.ConvertAll(one => one.Part), cancellation);
            foreach (var ((part, file), receipt) in pending.Zip(receipts))
            {
                tally.Add(part, receipt, file?.Name ?? Options);
            }

            pending.Clear();
        }
    }

    /// <summary>Without its folder, and fit to be stored and shown.</summary>
    public static string PrintableName(string path)
    {
        var letters = Path.GetFileName(path).Where(letter => !char.IsControl(letter)).Take(Limits.NameLength);
        return string.Concat(letters.DefaultIfEmpty('?'));
    }

    private static bool GivesOneOutcome(InputFile file) =>
        file.Options.Records.Any(mapping => mapping.Set.Keys.Contains("outcome", StringComparer.OrdinalIgnoreCase));

    private IEnumerable<FilePart> Parts()
    {
        foreach (var (position, (file, records)) in files.Index())
        {
            var source = new ImportSource(
                _run,
                position,
                PrintableName(file.Name),
                GivesOneOutcome(file),
                memory.UsedBy(file)
            );
            foreach (var part in ImportPart.Of(source, records))
            {
                yield return new FilePart(part, file);
            }
        }

        if (ofOptions.Count > 0)
        {
            foreach (var part in ImportPart.Of(new ImportSource(_run, files.Count, Options), ofOptions))
            {
                yield return new FilePart(part, File: null);
            }
        }
    }

    private sealed record FilePart(ImportPart Part, InputFile? File);
}
