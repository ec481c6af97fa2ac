using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Records.Parsing;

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
                messages.Add(item);
            }
        }

        Part = part;
        Messages = messages;
    }

    public ImportPart Part { get; }

    public List<StatedRow> Rows { get; } = [];

    /// <summary>The items that are taken as a producer's would be, and those that cannot be read.</summary>
    public List<ParsedRecord> Messages { get; }
}
