using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>The file that an import is of.</summary>
/// <param name="Run">Chosen by the sender, and shared by the files of one command or upload.</param>
/// <param name="Position">The file's place among those.</param>
/// <param name="IsOfOneKind">Its mapping gives all its claims one outcome.</param>
/// <param name="Mappings">What to remember for tables with the same headings, if this one works.</param>
public sealed record ImportSource(
    Guid Run,
    int Position,
    string File,
    bool IsOfOneKind = false,
    IReadOnlyList<RememberedMapping>? Mappings = null
);

/// <summary>Some rows of a file, which are stored in one transaction.</summary>
/// <param name="Number">From 0. A part that is stored already is not stored again.</param>
public sealed record ImportPart(ImportSource Source, int Number, IReadOnlyList<ParsedRecord> Items, bool IsLast)
{
    // A part is one transaction, and one request that stays well within the limit on a body.
    public const int MostItems = 5000;
    private const int MostBytes = 8 << 20;

    /// <summary>Streams a file's parts. Even an empty file has one.</summary>
    public static IEnumerable<ImportPart> Of(ImportSource source, IEnumerable<ParsedRecord> records)
    {
        var items = new List<ParsedRecord>();
        var bytes = 0;
        var number = 0;
        foreach (var record in records)
        {
            if (bytes >= MostBytes || items.Count >= MostItems)
            {
                yield return new ImportPart(source, number++, items, IsLast: false);
                items = [];
                bytes = 0;
            }

            items.Add(record);
            bytes += record.Bytes.Length;
        }

        yield return new ImportPart(source, number, items, IsLast: true);
    }
}

/// <summary>What a row did to a stored record, such as "component pump: leadTimeDays 30 → 60".</summary>
public sealed record RowChange(long Line, string Description);

/// <summary>What became of the rows of a part. Each is new, changed, unchanged or rejected.</summary>
public sealed record PartReceipt
{
    /// <summary>The number of the import.</summary>
    public long Import { get; init; }

    public int New { get; set; }

    public int Changed { get; set; }

    public int Unchanged { get; set; }

    public List<RecordProblem> Rejected { get; init; } = [];

    public List<RecordProblem> Conflicts { get; init; } = [];

    /// <summary>The first few changes to stored records.</summary>
    public List<RowChange> Changes { get; init; } = [];
}
