using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.Files.Importing;

/// <summary>Validates the records of a file, and gives an id to those that have none.</summary>
internal static class RowIdentity
{
    public static IEnumerable<ParsedRecord> OfMessages(IEnumerable<RawRecord> messages) => WithIds(messages);

    public static IEnumerable<ParsedRecord> OfTable(IEnumerable<RawRecord> rows) => WithIds(rows);

    /// <summary>
    /// A row without an id gets one from its content and its occurrence number, so that a file can be imported again
    /// while two equal claims stay two. Equal declarations are one.
    /// </summary>
    private static IEnumerable<ParsedRecord> WithIds(IEnumerable<RawRecord> values)
    {
        var occurrences = new Dictionary<long, int>();
        var declared = new HashSet<long>();
        foreach (var (bytes, line) in values)
        {
            var parsed = RecordParser.Parse(bytes, line, idIsOptional: true);
            if (parsed.Record is not { Id: "" } record)
            {
                yield return parsed;
                continue;
            }

            var isDeclaration = record is VehicleRecord or ComponentRecord or SystemRecord;
            if (isDeclaration && !declared.Add(RecordVersion.Of(record).ContentHash))
            {
                continue;
            }

            // The id is the one that every release gives the row, whichever of its columns that release can read.
            var hash = RecordVersion.Of(LaterFields.Without(record)).ContentHash;

            // Equal readings say the same thing, so they share an id and need no counting.
            var occurrence = 1;
            if (!isDeclaration && record is not UsageRecord)
            {
                occurrence = occurrences.GetValueOrDefault(hash) + 1;
                occurrences[hash] = occurrence;
            }

            var identified = record with { Id = $"row-{hash:x16}-{occurrence}" };
            yield return new ParsedRecord(PipelineJson.ToMessage(identified), identified, Error: null, line);
        }
    }
}
