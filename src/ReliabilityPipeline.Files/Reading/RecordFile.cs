using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Layouts.Monthly;
using ReliabilityPipeline.Files.Layouts.Records;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Records.Messages;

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

    /// <summary>Fewer bad rows than this are slips, however short the table.</summary>
    private const int FewestOfBadTable = 3;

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
        if (file.Options.Encoding is not null && !files.IsOneFile && IsUtf8(file))
        {
            // Among several files, an encoding is meant for those that need one.
            file.Options = file.Options with { Encoding = null };
        }

        var isEncodingRecalled = RecallEncoding(file, files.Memory);
        if (FromMessages(file) is { } messages)
        {
            var drafts = files.Add(
                new RecordSource(file, reading, messages.Select(RecordDraft.Of)) { HoldsMessages = true }
            );
            return Parsed(file, drafts, files, isTable: false);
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

        files.Memory?.ApplyTo(table, isEncodingRecalled);
        var source =
            MonthlyIssues.Matches(table) ? MonthlyIssues.Read(table, files.Context, reading)
            : WarrantyLayouts.Read(table) is { } summary ? new RecordSource(file, reading, [.. summary.Records(file)])
            : new RecordTable(table, files.Context).Read(file.Options.Records, reading);
        files.Memory?.Note(table, reading, source.UtcOffset);
        return Parsed(file, files.Add(source), files, isTable: true);
    }

    /// <summary>Validates the drafts. What is left of a table that is mostly refused would mislead.</summary>
    private static IEnumerable<ParsedRecord> Parsed(
        InputFile file,
        IEnumerable<RecordDraft> drafts,
        FileSet files,
        bool isTable
    )
    {
        var identity = new RowIdentity();
        var (rows, refused) = (0L, 0L);
        ParsedRecord? firstRefused = null;
        foreach (var draft in drafts)
        {
            var parsed = identity.Identify(draft.Serialised(), isTable);
            rows++;
            if (isTable && parsed is { Error: { } cause } && StatedRow.Of(parsed) is null)
            {
                var refusal = draft.Json.ContainsKey(RecordParser.UnreadableField) ? draft : draft.Refused(cause);
                var reason = refusal.Text(RecordParser.UnreadableField)!;
                refusal.Json[RecordParser.UnreadableField] = file.Placed(draft.Row.Line, reason);
                parsed = identity.Identify(refusal.Serialised(), isTable);
                firstRefused ??= parsed;
                refused++;
            }
            else if (isTable && parsed?.Error is { } lack && IsNewAndUndated(draft, files))
            {
                firstRefused ??= parsed with { Error = draft.InOwnWords(lack) };
                refused++;
            }

            if (parsed is not null)
            {
                yield return parsed;
            }
        }

        if (refused >= FewestOfBadTable && 2 * refused >= rows)
        {
            var consequence = $"With {refused} of {rows} rows refused, none is used";
            throw file.Error(firstRefused!.Line, $"{firstRefused.Error}. {consequence}");
        }
    }

    /// <summary>A vehicle's row may leave its dates empty only to change one that is declared.</summary>
    private static bool IsNewAndUndated(RecordDraft draft, FileSet files) =>
        draft.Sources?.Keys.Any(field => field is "inServiceAt" or "builtAt") is true
        && files.Context.Declared.Vehicles.Match(draft.Text("vehicle") ?? "") is null;

    /// <summary>A file that is not UTF-8 takes the encoding of an earlier table with the same headings.</summary>
    private static bool RecallEncoding(InputFile file, MappingMemory? memory)
    {
        var given = file.Options;
        if (given.Encoding is not null || memory?.Encodings.Any() is not true || IsUtf8(file))
        {
            return false;
        }

        foreach (var encoding in memory.Encodings)
        {
            file.Options = given with { Encoding = encoding };
            if (Succeeds(file, () => memory.KnowsEncodingOf(Table.Open(file, Recogniser(file)))))
            {
                return true;
            }
        }

        file.Options = given;
        return false;
    }

    /// <summary>A workbook, or a file with a byte-order mark, needs no encoding either.</summary>
    private static bool IsUtf8(InputFile file)
    {
        var given = file.Options;
        file.Options = given with { Encoding = null };
        var isUtf8 = WorkbookTable.IsWorkbook(file) || Succeeds(file, () => TextSource.ReadsWhole(file));
        file.Options = given;
        return isUtf8;
    }

    private static bool Succeeds(InputFile file, Func<bool> attempt)
    {
        try
        {
            return attempt();
        }
        catch (InvalidInputException)
        {
            file.ForgetQuestions();
            return false;
        }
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
        MessageParser.IsObject(value.Bytes.Span) && RecordDraft.Of(value) is { Type: null, Json.Count: > 0 };

    private static Func<string, bool> Recogniser(InputFile file)
    {
        var isField = ColumnBinding.Recogniser(file.Options, Vocabulary.Records);
        return heading => isField(heading) || WarrantyLayouts.Knows(heading);
    }
}
