using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>A part whose items are sorted and hashed, which is done before any lock is taken.</summary>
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
        Messages = new Submission(messages, part.Source.File) { IsImported = true };
    }

    public ImportPart Part { get; }

    public List<StatedRow> Rows { get; } = [];

    /// <summary>The items that are taken as a producer's would be, and those that cannot be read.</summary>
    public Submission Messages { get; }
}
