using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.Files;

/// <summary>The records in a file of any format.</summary>
public static class RecordFile
{
    /// <summary>
    /// Streams the records, bad ones with their cause. A fault of the whole file, such as dates that could be read two
    /// ways, is raised by this call, before any record is returned.
    /// </summary>
    public static IEnumerable<ParsedRecord> Read(InputFile file) => WithIds(FromMessages(file) ?? FromTable(file));

    /// <summary>All the records, stopping at the first bad one.</summary>
    public static List<FieldRecord> ReadAll(InputFile file) =>
        [.. Read(file).Select(parsed => parsed.Record ?? throw file.Error(parsed.Line, parsed.Error!))];

    /// <summary>Null unless the file is JSON in the form of our messages, to be taken as it is.</summary>
    private static IEnumerable<RawRecord>? FromMessages(InputFile file)
    {
        var isMapped = file.Options is not { Records: [], Layout: null };
        if (isMapped || WorkbookTable.IsWorkbook(file))
        {
            return null;
        }

        var text = new TextSource(file);
        if (!JsonSource.IsJson(text))
        {
            return null;
        }

        // Objects that name no type are the rows of a table.
        var json = new JsonSource(file, text);
        var namesTypes = text.Start.Contains("\"type\"", StringComparison.OrdinalIgnoreCase);
        var isTable = !namesTypes && StartsWithObject(json);
        return isTable ? null : json.Values();
    }

    private static bool StartsWithObject(JsonSource json) =>
        json.Values().Take(1).Any(first => MessageParser.IsObject(first.Bytes.Span));

    private static IEnumerable<RawRecord> FromTable(InputFile file)
    {
        var isField = ColumnBinding.Recogniser(file.Options, Vocabulary.Records);
        var table = Table.Open(file, heading =>
            isField(heading) || WarrantyLayouts.Knows(heading) || MonthlyIssues.Knows(heading)
        );
        if (MonthlyIssues.Matches(table))
        {
            return MonthlyIssues.Read(table);
        }

        if (WarrantyLayouts.Read(table) is not { } summary)
        {
            return new RowRecords(table).Read();
        }

        if (file.Options.Component is not { } component)
        {
            throw file.Error("is a warranty summary, which names no component; give --component NAME");
        }

        return summary.Lives.Select(cell => FromSummary(cell, component, summary.Revision));
    }

    private static RawRecord FromSummary(SummaryLife cell, string component, int revision)
    {
        var record = new LifetimeRecord
        {
            Id = $"{component}-{cell.Key}",
            Revision = revision,
            Component = component,
            Lower = cell.Life.Lower,
            Upper = cell.Life.IsSurvivor ? null : cell.Life.Upper,
            Count = cell.Life.Count,
        };
        return new RawRecord(PipelineJson.ToMessage(record), cell.Line);
    }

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
