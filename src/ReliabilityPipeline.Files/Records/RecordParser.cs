using System.Text.Json;
using System.Text.Unicode;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files.Records;

/// <summary>A record, or the reason it is none, with the bytes that it came as.</summary>
/// <param name="Line">Where it starts in its file or message.</param>
public sealed record ParsedRecord(ReadOnlyMemory<byte> Bytes, FieldRecord? Record, string? Error, long Line = 1);

/// <summary>Validates one record.</summary>
public static class RecordParser
{
    /// <summary>
    /// A file row that could not be read travels as <c>{"unreadable": cause, "row": text}</c>, to be stored as a
    /// reject.
    /// </summary>
    internal const string UnreadableField = "unreadable";

    /// <summary>The JSON parser's message may quote any amount of the input.</summary>
    private const int LongestCause = 200;

    private static readonly Dictionary<string, RecordReader> Readers = new()
    {
        [ComponentRecord.TypeName] = RecordReaders.Component,
        [VehicleRecord.TypeName] = RecordReaders.Vehicle,
        [UsageRecord.TypeName] = RecordReaders.Usage,
        [DiagnosticRecord.TypeName] = RecordReaders.Diagnostic,
        [WarrantyRecord.TypeName] = RecordReaders.Warranty,
        [LifetimeRecord.TypeName] = RecordReaders.Lifetime,
        [StockRecord.TypeName] = RecordReaders.Stock,
        [IssueRecord.TypeName] = RecordReaders.Issue,
        [CompleteRecord.TypeName] = RecordReaders.Complete,
        [BaselineRecord.TypeName] = RecordReaders.Baseline,
        [SystemRecord.TypeName] = DiagramParser.System,
    };

    private delegate FieldRecord RecordReader(JsonFields fields, string id, int revision);

    public static IReadOnlyCollection<string> Types => Readers.Keys;

    /// <summary>Never throws on bad input.</summary>
    /// <param name="idIsOptional">A record without an id then gets an empty one, for the caller to fill.</param>
    public static ParsedRecord Parse(ReadOnlyMemory<byte> bytes, long line = 1, bool idIsOptional = false)
    {
        try
        {
            using var document = OpenDocument(bytes);
            var record = Read(new JsonFields(document.RootElement), idIsOptional);
            return new ParsedRecord(bytes, record, Error: null, line);
        }
        catch (InvalidInputException invalid)
        {
            return new ParsedRecord(bytes, Record: null, invalid.Message, line);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or FormatException)
        {
            return new ParsedRecord(bytes, Record: null, $"not valid JSON: {Cause(fault)}", line);
        }
    }

    /// <summary>The parser's message without its zero-based position, which would contradict our lines.</summary>
    internal static string Cause(Exception fault)
    {
        var withoutPosition = fault.Message.Split(" LineNumber:")[0].Split(" Path:")[0];
        return string.Concat(withoutPosition.Take(LongestCause).Select(Printable));

        static char Printable(char letter) => char.IsControl(letter) || char.IsSurrogate(letter) ? '?' : letter;
    }

    private static JsonDocument OpenDocument(ReadOnlyMemory<byte> bytes)
    {
        if (bytes.Length > Limits.RecordBytes)
        {
            throw new InvalidInputException(
                $"the record has {bytes.Length} bytes, above the limit of {Limits.RecordBytes}"
            );
        }

        InvalidInputException.ThrowUnless(Utf8.IsValid(bytes.Span), "the record is not valid UTF-8");
        return JsonDocument.Parse(bytes, new JsonDocumentOptions { MaxDepth = Limits.Nesting });
    }

    private static FieldRecord Read(JsonFields fields, bool idIsOptional)
    {
        var type = fields.Name("type")?.ToLowerInvariant() ?? throw WhyTypeless(fields);
        if (!Readers.TryGetValue(type, out var read))
        {
            throw fields.Error("type", $"is {Names.Quote(type)}, but must be one of {string.Join(", ", Types)}");
        }

        var id = fields.Name("id");
        if (id is null && !idIsOptional)
        {
            throw fields.Missing("id");
        }

        var revision = fields.Whole("revision", 1, int.MaxValue) ?? 1;
        if (fields.Flag("void") is true)
        {
            return new Retraction(type) { Id = id ?? throw fields.Missing("id"), Revision = revision };
        }

        var record = read(fields, id ?? "", revision);
        fields.RefuseMisspellings();
        return record;
    }

    private static InvalidInputException WhyTypeless(JsonFields fields) =>
        fields.Take(UnreadableField) is { ValueKind: JsonValueKind.String } cause
            ? new InvalidInputException(cause.GetString()!.Replace('\0', '?'))
            : fields.Missing("type");
}
