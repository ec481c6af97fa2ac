using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Importing;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Tables.Workbooks;

namespace ReliabilityPipeline.Files;

/// <summary>The records in a file of any format.</summary>
public static class RecordFile
{
    /// <summary>
    /// Streams the records, bad ones with their cause. A fault of the whole file, such as dates that could be read two
    /// ways, is raised by this call, before any record is returned.
    /// </summary>
    public static IEnumerable<ParsedRecord> Read(InputFile file) => Sheets.ReadEach(file, Recogniser(file), ReadOne);

    /// <summary>All the records, stopping at the first bad one.</summary>
    public static List<FieldRecord> ReadAll(InputFile file) =>
        [.. Read(file).Select(parsed => parsed.Record ?? throw file.Error(parsed.Line, parsed.Error!))];

    private static IEnumerable<ParsedRecord> ReadOne(InputFile file) =>
        FromMessages(file) is { } messages ? RowIdentity.OfMessages(messages) : RowIdentity.OfTable(FromTable(file));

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

    private static Func<string, bool> Recogniser(InputFile file)
    {
        var isField = ColumnBinding.Recogniser(file.Options, Vocabulary.Records);
        return heading => isField(heading) || WarrantyLayouts.Knows(heading) || MonthlyIssues.Knows(heading);
    }

    private static IEnumerable<RawRecord> FromTable(InputFile file)
    {
        var table = Table.Open(file, Recogniser(file));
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
}
