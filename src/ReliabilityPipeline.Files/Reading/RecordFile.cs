using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Layouts.Monthly;
using ReliabilityPipeline.Files.Layouts.Records;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Spelling;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Records.Messages;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.Files.Reading;

/// <summary>
/// A file of any format enters, and its records leave validated and with their ids, ready for a store or a
/// <see cref="RecordSet"/>.
/// </summary>
/// <remarks>
/// How a table is read is decided before its first record leaves, and holds for all its rows. In a table of records a
/// bad row leaves too, with its line and cause. Nothing is stored here.
/// </remarks>
public static class RecordFile
{
    /// <summary>A file of messages may start with a few that lack their type.</summary>
    private const int ValuesSearchedForType = 20;

    /// <summary>
    /// Streams the records, bad ones with their cause. A fault of the whole file, such as dates that could be read two
    /// ways, is raised by this call, before any record is returned.
    /// </summary>
    /// <param name="together">The files that this one is read with, itself included.</param>
    public static IEnumerable<ParsedRecord> Read(InputFile file, FileSet together) =>
        Sheets.ReadEach(file, Recogniser(file), sheet => ReadOne(sheet, together));

    /// <summary>Streams the records of a file that is read alone.</summary>
    public static IEnumerable<ParsedRecord> Read(InputFile file) =>
        Read(file, new FileSet(fileCount: 1, DateTime.UtcNow));

    /// <summary>All the records, stopping at the first bad one.</summary>
    public static List<FieldRecord> ReadAll(InputFile file) => ReadAll(file, Read(file));

    /// <param name="records">The file's, for one that is read together with others.</param>
    public static List<FieldRecord> ReadAll(InputFile file, IEnumerable<ParsedRecord> records) =>
        [.. records.Select(parsed => parsed.Record ?? throw file.Error(parsed.Line, parsed.Error!))];

    private static IEnumerable<ParsedRecord> ReadOne(InputFile file, FileSet files)
    {
        var reading = file.NewReading();
        if (FromMessages(file) is { } messages)
        {
            return RowIdentity.OfMessages(files.Add(new RecordSource(file, reading, messages)));
        }

        var table = Table.Open(file, Recogniser(file));
        if (file.Options.Records.Count > 0)
        {
            var isAlone = files.IsOneFile && file.Whole == file;
            file.Options = file.Options with { Records = files.Fit.For(table, isAlone) };
            if (file.Options.Records.Count == 0)
            {
                return ReadOne(file, files);
            }
        }

        files.Memory?.ApplyTo(table);
        var source = FromLayout(table) is { } summary
            ? new RecordSource(file, reading, [.. summary])
            : RecordTable.Read(table, files.Context, reading);
        files.Memory?.Note(table, reading);
        return RowIdentity.OfTable(files.Add(source));
    }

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
        var firstValues = json.Values().Take(ValuesSearchedForType).ToList();
        var startsWithObject = firstValues is [var first, ..] && MessageParser.IsObject(first.Bytes.Span);
        var mentionsType = text.Start.Contains("\"type\"", StringComparison.OrdinalIgnoreCase);
        var isTable = startsWithObject && (!mentionsType || firstValues.TrueForAll(IsObjectWithoutType));
        return isTable ? null : json.Values();
    }

    /// <summary>An object within it may well have a type of its own.</summary>
    private static bool IsObjectWithoutType(RawRecord value) =>
        MessageParser.IsObject(value.Bytes.Span) && NamesInRecord.Of(value).Type is null;

    private static Func<string, bool> Recogniser(InputFile file)
    {
        var isField = ColumnBinding.Recogniser(file.Options, Vocabulary.Records);
        return heading =>
            isField(heading)
            || RecordHeadings.Knows(heading)
            || WarrantyLayouts.Knows(heading)
            || MonthlyIssues.Knows(heading);
    }

    /// <summary>Null unless the table is a summary, whose rows are not records.</summary>
    private static IEnumerable<RawRecord>? FromLayout(Table table)
    {
        if (MonthlyIssues.Matches(table))
        {
            return MonthlyIssues.Read(table);
        }

        return WarrantyLayouts.Read(table)?.Records(table.File);
    }
}
