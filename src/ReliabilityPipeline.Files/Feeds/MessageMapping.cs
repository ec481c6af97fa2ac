using System.Text;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Records.Identity;

namespace ReliabilityPipeline.Files.Feeds;

/// <summary>A value of a producer's own JSON enters, and the records leave that a mapping makes of it.</summary>
/// <remarks>
/// The mapping has the form of a mapping file. Unlike a table, a message is too little to infer anything from, so only
/// what the mapping says is used, and the records depend on that one value alone. If any of them is bad, the value also
/// leaves as one reject, with its own bytes, so that it can be mapped again.
/// </remarks>
public sealed class MessageMapping
{
    /// <summary>Of one value. Lists and split cells multiply, and this bounds the work.</summary>
    private const int MostRecords = 10_000;

    private static readonly JsonDocumentOptions Strict = new()
    {
        MaxDepth = Limits.Nesting,
        AllowDuplicateProperties = false,
    };

    private readonly List<RecordMaker> _makers;

    private MessageMapping(List<RecordMaker> makers) => _makers = makers;

    /// <exception cref="InvalidInputException">The mapping could never work.</exception>
    public static MessageMapping Parse(string json)
    {
        using var file = new InputFile(
            "the mapping",
            new MemoryStream(Encoding.UTF8.GetBytes(json)),
            new ReadOptions()
        );
        var options = ReadOptions.Read(file);

        var ofMessages = new ReadOptions
        {
            Records = options.Records,
            DateFormat = options.DateFormat,
            DecimalMark = options.DecimalMark,
        };
        file.RefuseIf(
            options != ofMessages || options.Records.Any(mapping => mapping.File is not null),
            "may have only 'records', 'dateFormat' and 'decimalMark', and no 'file'"
        );
        file.RefuseIf(options.Records.Count == 0, "needs at least one entry in 'records'");
        file.RefuseIf(
            options.DateFormat is not null && DateText.OrderOf(options.DateFormat) is null,
            "'dateFormat' must be dmy, mdy or ymd"
        );
        file.RefuseIf(options.DecimalMark is not (null or "." or ","), "'decimalMark' must be '.' or ','");

        return new MessageMapping([.. options.Records.Select(MakerOf)]);

        RecordMaker MakerOf(RecordMapping mapping, int index)
        {
            try
            {
                return new RecordMaker(mapping, options);
            }
            catch (InvalidInputException refused)
            {
                throw file.Error($"records[{index}]: {refused.Message}");
            }
        }
    }

    /// <summary>Never throws on bad input.</summary>
    public List<ParsedRecord> Apply(RawRecord value)
    {
        // A stream of changes follows each deletion with such a message, which says nothing more.
        if (value.Bytes.Span.Trim(" \t\r\n"u8) is var text && (text.IsEmpty || text.SequenceEqual("null"u8)))
        {
            return [];
        }

        var records = new List<ParsedRecord>();
        string? cause;
        try
        {
            InvalidInputException.ThrowUnless(
                value.Bytes.Length <= Limits.RecordBytes,
                $"the value is above the limit of {Limits.RecordBytes} bytes"
            );
            using var document = JsonDocument.Parse(value.Bytes, Strict);
            cause = AddRecords(MessageRow.Of(document.RootElement), value.Line, records);
        }
        catch (InvalidInputException pastLimit)
        {
            (records, cause) = ([], pastLimit.Message);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or ArgumentException)
        {
            (records, cause) = ([], $"not valid JSON: {RecordParser.Cause(fault)}");
        }

        return cause is null ? records : [.. records, new ParsedRecord(value.Bytes, Record: null, cause, value.Line)];
    }

    /// <returns>Why the first bad record is bad; null if none is.</returns>
    private string? AddRecords(MessageRow message, long line, List<ParsedRecord> records)
    {
        var identity = new RowIdentity();
        var made = 0;
        string? firstCause = null;

        foreach (var (index, maker) in _makers.Index())
        {
            foreach (var row in maker.RowsOf(message))
            {
                try
                {
                    foreach (var draft in maker.DraftsOf(row, line))
                    {
                        Add(draft);
                    }
                }
                catch (FormatException bad)
                {
                    Count();
                    firstCause ??= $"records[{index}]: {bad.Message}";
                }
            }

            void Add(RecordDraft draft)
            {
                Count();
                var parsed = identity.Identify(draft.Serialised(), isTable: false);
                firstCause ??= parsed?.Error is { } error ? $"records[{index}]: {error}" : null;
                records.AddRange(parsed?.Record is null ? [] : [parsed]);
            }
        }

        // A producer that has renamed its fields would otherwise lose every message without a sign.
        var isUnderstood = made > 0 || _makers.Exists(maker => maker.Understands(message));
        return isUnderstood ? firstCause : "the message has none of the lists or fields that the mapping looks for";

        void Count() =>
            InvalidInputException.ThrowUnless(
                ++made <= MostRecords,
                $"the value gives more than the limit of {MostRecords} records"
            );
    }
}
