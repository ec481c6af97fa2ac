using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Identity;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>A record's fields, which other rows and files may still change, and the row that gave them.</summary>
/// <remarks>It is serialised once, when it is handed to the record parser.</remarks>
internal sealed partial record RecordDraft(JsonObject Json, Row Row)
{
    private const string TimeFormat = "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'";

    /// <summary>The bytes of a message, which are kept unless a name in it is respelt.</summary>
    public ReadOnlyMemory<byte>? Message { get; init; }

    /// <summary>The headings above its row, and the columns of its fields. A message or a summary has none.</summary>
    public IReadOnlyList<string> Header { get; init; } = [];

    public IReadOnlyDictionary<string, FieldSource>? Sources { get; init; }

    /// <summary>A line of labour or the like. It becomes no record, and its cost goes to the parts of its job.</summary>
    public bool IsCharge { get; init; }

    public string? Type => Text("type")?.ToLowerInvariant();

    public bool IsVoid => Text("void") == "true";

    /// <summary>What is not a valid object names nothing, and is left for the record parser to refuse.</summary>
    public static RecordDraft Of(RawRecord message)
    {
        var fields = StatedFields.AsObject(message.Bytes) ?? [];
        return new RecordDraft(fields, new Row(message.Line, [])) { Message = message.Bytes };
    }

    public static RecordDraft Of(FieldRecord record, long line) =>
        Of(new RawRecord(PipelineJson.ToMessage(record), line));

    public static string TimeText(DateTime time) => time.ToString(TimeFormat, CultureInfo.InvariantCulture);

    /// <summary>The field that an error of the record parser is about; empty if it names none.</summary>
    public static string FieldIn(string error) => FieldAtStart().Match(error).Groups[1].Value;

    /// <summary>Null for an empty one.</summary>
    public string? Text(string field) => Json[field]?.ToString().Trim() is { Length: > 0 } text ? text : null;

    /// <summary>Equal for names that differ only in case, spacing or Unicode form.</summary>
    public string Key(string field) => NameKeys.TwinKey(Text(field) ?? "");

    public double? Number(string field) =>
        double.TryParse(Text(field), CultureInfo.InvariantCulture, out var number) ? number : null;

    public DateTime? Time(string field) =>
        DateTime.TryParse(Text(field), CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time)
            ? time
            : null;

    /// <summary>A field such as <c>counters.km</c> goes into a nested object.</summary>
    public void Set(string field, JsonNode? value)
    {
        if (value is not null)
        {
            var path = field.Split('.', 2);
            (path.Length == 1 ? Json : Json[path[0]] ??= new JsonObject())[path[^1]] = value;
        }
    }

    public RecordDraft Copy() => this with { Json = Json.DeepClone().AsObject(), Message = null };

    public RawRecord Serialised() => new(Message ?? JsonSerializer.SerializeToUtf8Bytes(Json), Row.Line);

    /// <summary>The same cause, about the file's column and not the record's field.</summary>
    public string InOwnWords(string error) =>
        Sources?.GetValueOrDefault(FieldIn(error) == "quantity" ? "count" : FieldIn(error)) is { Column: >= 0 } source
            ? FieldAtStart().Replace(error, _ => $"column {Names.Quote(Header[source.Column])}")
            : error;

    /// <summary>Stands for a refused row, with its cells under their headings and what could be read.</summary>
    public RecordDraft Refused(string cause)
    {
        var cells = new JsonObject();
        foreach (var (column, cell) in Row.Cells.Index())
        {
            var name = Header.ElementAtOrDefault(column) ?? "";
            var heading = name == "" || cells.ContainsKey(name) ? $"column {column + 1}" : name;
            cells[heading] = cell.Fault == CellFault.None ? cell.Text ?? "" : cell.Fault.Describe();
        }

        var read = Json.DeepClone().AsObject();
        read.Remove(FieldIn(cause).Split('.')[0]);
        var refusal = new JsonObject
        {
            [RecordParser.UnreadableField] = InOwnWords(cause),
            ["row"] = cells,
            ["read"] = read,
        };
        return this with { Json = refusal };
    }

    [GeneratedRegex("^field '([^']+)'")]
    private static partial Regex FieldAtStart();
}
