using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>A part whose items are sorted into rows and messages.</summary>
internal sealed class PreparedPart
{
    public PreparedPart(ImportPart part)
    {
        var messages = new List<ParsedRecord>();
        foreach (var item in part.Items)
        {
            if (StatedRow.Of(item) is { } row)
            {
                Rows.Add(row);
            }
            else
            {
                var isNote = item.Record is FeedRecord or CompleteRecord && RecordVersion.IsImplied(item.Record);
                (isNote ? Notes : messages).Add(item);
            }
        }

        Part = part;
        Messages = messages;
    }

    public ImportPart Part { get; }

    public List<StatedRow> Rows { get; } = [];

    /// <summary>The items that are taken as a producer's would be, and those that cannot be read.</summary>
    public List<ParsedRecord> Messages { get; }

    /// <summary>What the import says of its own file. These are no rows of it, and are not counted.</summary>
    public List<ParsedRecord> Notes { get; } = [];
}
