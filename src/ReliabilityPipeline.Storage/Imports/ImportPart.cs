using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Storage.Entities;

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
)
{
    /// <summary>Stands for a file's name in the import of what the options say.</summary>
    public const string Options = "the options";

    public Actor By { get; init; } = Actor.OfProcess;
}

/// <summary>Some rows of a file, which are matched and written together.</summary>
public sealed record ImportPart(ImportSource Source, IReadOnlyList<ParsedRecord> Items)
{
    // A part bounds the memory, and is one request that stays well within the limit on a body.
    public const int MostItems = 5000;
    private const int MostBytes = 8 << 20;

    /// <summary>With a reject in place of each item that its sender may not send.</summary>
    internal ImportPart AsAllowed() =>
        Source.By.MayPlan ? this : this with { Items = [.. Items.Select(PlannersRecords.Refused)] };

    /// <summary>Streams a file's parts. Even an empty file has one.</summary>
    public static IEnumerable<ImportPart> Of(ImportSource source, IEnumerable<ParsedRecord> records)
    {
        var items = new List<ParsedRecord>();
        var bytes = 0;
        foreach (var record in records)
        {
            if (bytes >= MostBytes || items.Count >= MostItems)
            {
                yield return new ImportPart(source, items);
                items = [];
                bytes = 0;
            }

            items.Add(record);
            bytes += record.Bytes.Length;
        }

        yield return new ImportPart(source, items);
    }
}
