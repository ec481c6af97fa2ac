using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Json;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Records.Parsing;

/// <summary>
/// The bytes of one record enter, and a <see cref="ParsedRecord"/> leaves: the record, or why it is none.
/// </summary>
/// <remarks>
/// Messages and the rows of files all pass through here, so one set of rules holds for both. The answer depends on the
/// bytes alone, and bad input gives an error and never an exception. The store keeps bodies as they came, so
/// <see cref="ParseStored"/> must read every body that any release has accepted: a stricter rule may apply only to
/// arriving records.
/// </remarks>
public static class RecordParser
{
    /// <summary>
    /// A file row that could not be read travels as <c>{"unreadable": cause, "row": text}</c>, to be stored as a
    /// reject.
    /// </summary>
    public const string UnreadableField = "unreadable";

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
        [CompleteRecord.TypeName] = CoverageReaders.Complete,
        [FeedRecord.TypeName] = CoverageReaders.Feed,
        [CoverRecord.TypeName] = CoverageReaders.Cover,
        [CampaignRecord.TypeName] = CoverageReaders.Campaign,
        [BaselineRecord.TypeName] = RecordReaders.Baseline,
        [SystemRecord.TypeName] = DiagramParser.System,
        [ComponentUpdateRecord.TypeName] = UpdateReaders.Component,
        [VehicleUpdateRecord.TypeName] = UpdateReaders.Vehicle,
        [OrderRecord.TypeName] = SupplyReaders.Order,
        [ReceiptRecord.TypeName] = SupplyReaders.Receipt,
        [TransferRecord.TypeName] = SupplyReaders.Transfer,
        [DepotRecord.TypeName] = SupplyReaders.Depot,
        [OverrideRecord.TypeName] = SupplyReaders.Override,
        [AimRecord.TypeName] = SupplyReaders.Aim,
        [ExchangeRateRecord.TypeName] = SupplyReaders.ExchangeRate,
    };

    private delegate FieldRecord RecordReader(JsonFields fields, string id, int revision);

    public static IReadOnlyCollection<string> Types => Readers.Keys;

    /// <summary>Never throws on bad input.</summary>
    /// <param name="idIsOptional">A record without an id then gets an empty one, for the caller to fill.</param>
    public static ParsedRecord Parse(ReadOnlyMemory<byte> bytes, long line = 1, bool idIsOptional = false) =>
        Parse(bytes, line, idIsOptional, ignoredFields: null);

    /// <summary>
    /// Reads a body that this or an earlier release accepted. Nothing in it counts as a misspelling, and any of the
    /// <see cref="LaterFields"/> that is invalid is ignored, as it was by the release that did not know it.
    /// </summary>
    public static ParsedRecord ParseStored(ReadOnlyMemory<byte> bytes)
    {
        var whole = ParseIgnoring([]);
        if (whole.Record is not null)
        {
            return whole;
        }

        var best = Parse(bytes, line: 1, idIsOptional: false, LaterFields.Of);
        if (best.Record is null)
        {
            return best;
        }

        // Each field is let back in, and stays if the record can still be read.
        var ignored = LaterFields.Of(best.Record.Type).ToList();
        foreach (var field in ignored.ToArray())
        {
            var attempt = ParseIgnoring([.. ignored.Except([field])]);
            if (attempt.Record is not null)
            {
                ignored.Remove(field);
                best = attempt;
            }
        }

        return best;

        ParsedRecord ParseIgnoring(string[] fields) => Parse(bytes, line: 1, idIsOptional: false, _ => fields);
    }

    /// <summary>The records that can be read, with or without an id. The others are passed over.</summary>
    public static IEnumerable<FieldRecord> ValidAmong(IEnumerable<RawRecord> records) =>
        records.Select(raw => Parse(raw.Bytes, idIsOptional: true).Record).OfType<FieldRecord>();

    /// <summary>A valid row that cannot be used, in a form that no replay of the rejects will accept.</summary>
    public static ParsedRecord Refuse(ParsedRecord row, string cause)
    {
        var refusal = new JsonObject { [UnreadableField] = cause, ["row"] = JsonNode.Parse(row.Bytes.Span) };
        return new ParsedRecord(JsonSerializer.SerializeToUtf8Bytes(refusal), Record: null, cause, row.Line);
    }

    /// <summary>The parser's message without its zero-based position, which would contradict our lines.</summary>
    public static string Cause(Exception fault)
    {
        var withoutPosition = fault.Message.Split(" LineNumber:")[0].Split(" Path:")[0];
        return string.Concat(withoutPosition.Take(LongestCause).Select(Printable));

        static char Printable(char letter) => char.IsControl(letter) || char.IsSurrogate(letter) ? '?' : letter;
    }

    /// <param name="ignoredFields">For a stored body, the fields to pass over in each type; null for a new one.</param>
    private static ParsedRecord Parse(
        ReadOnlyMemory<byte> bytes,
        long line,
        bool idIsOptional,
        Func<string, IEnumerable<string>>? ignoredFields
    )
    {
        try
        {
            using var document = OpenDocument(bytes);
            var fields = new JsonFields(document.RootElement) { ForgivesMisspellings = ignoredFields is not null };
            var record = Read(fields, idIsOptional, ignoredFields);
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

    private static FieldRecord Read(
        JsonFields fields,
        bool idIsOptional,
        Func<string, IEnumerable<string>>? ignoredFields
    )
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

        // A field is handed out once, so the reader finds these absent.
        foreach (var ignored in ignoredFields?.Invoke(type) ?? [])
        {
            fields.Take(ignored);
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
