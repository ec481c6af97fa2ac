using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>Turns rows into the JSON of one record each. Validation is left to the record parser.</summary>
internal sealed class RecordTemplate
{
    private const string TimeFormat = "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'";

    private readonly List<FieldReader> _fields = [];

    public RecordTemplate(
        Table table,
        Conventions conventions,
        IReadOnlyDictionary<string, FieldSource> sources,
        RecordMapping mapping
    )
    {
        foreach (var (field, source) in sources)
        {
            var nameInRecord = field == Vocabulary.Censored ? "event" : field;
            var words = mapping.Values.GetValueOrDefault(field) ?? source.Words;
            _fields.Add(new FieldReader(nameInRecord, Reader(table, field, source, conventions, words)));
        }
    }

    public static string TimeText(DateTime time) => time.ToString(TimeFormat, CultureInfo.InvariantCulture);

    /// <exception cref="FormatException">A cell is not of its field's kind.</exception>
    public JsonObject Fill(Row row)
    {
        var record = new JsonObject();
        foreach (var (field, read) in _fields)
        {
            if (read(row) is not { } value)
            {
                continue;
            }

            if (field.Split('.', 2) is [var parent, var child])
            {
                record[parent] ??= new JsonObject();
                record[parent]![child] = value;
            }
            else
            {
                record[field] = value;
            }
        }

        return record;
    }

    private static Func<Row, JsonNode?> Reader(
        Table table,
        string field,
        FieldSource source,
        Conventions conventions,
        Dictionary<string, string>? words
    )
    {
        var kind = Vocabulary.Records.KindOf(field);
        if (source.Constant is { } constant)
        {
            return _ => FromConstant(field, kind, constant);
        }

        if (words is not null)
        {
            var translations = words
                .DistinctBy(pair => pair.Key, StringComparer.OrdinalIgnoreCase)
                .ToDictionary(StringComparer.OrdinalIgnoreCase);
            return row => FromText(field, kind, Translated(table.Checked(row, source.Column).Text, translations));
        }

        switch (kind)
        {
            case FieldKind.Number:
                var numbers = conventions.Number(source.Column);
                return row => FromNumber(field, numbers.Read(row) * source.Factor);
            case FieldKind.Time:
                var dates = conventions.Date(source.Column);
                return row =>
                    source.IsBlankIn?.Invoke(row) is not true && dates.Read(row) is { } time ? TimeText(time) : null;
            case FieldKind.Event:
                var events = conventions.Event(source.Column, meansCensored: field == Vocabulary.Censored);
                return row => events.Read(row);
            default:
                return row => FromText(field, kind, table.Checked(row, source.Column).Text);
        }
    }

    private static string? Translated(string? word, Dictionary<string, string> translations) =>
        translations.GetValueOrDefault(word ?? "") ?? word;

    private static JsonNode? FromConstant(string field, FieldKind kind, JsonElement constant) =>
        constant.ValueKind == JsonValueKind.String || kind == FieldKind.Event
            ? FromText(field, kind, constant.ToString())
            : JsonNode.Parse(constant.GetRawText());

    private static JsonNode? FromNumber(string field, double? number)
    {
        if (number is not null && !double.IsFinite(number.Value))
        {
            throw new FormatException($"'{field}' is too large");
        }

        return number;
    }

    private static JsonNode? FromText(string field, FieldKind kind, string? text)
    {
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        try
        {
            return kind switch
            {
                FieldKind.List when text[0] is '[' or '{' => JsonNode.Parse(text),
                FieldKind.List => FromSeparatedList(text),
                FieldKind.Flag when text.ToLowerInvariant() is "yes" or "y" => true,
                FieldKind.Flag when text.ToLowerInvariant() is "no" or "n" => false,
                FieldKind.Event => FromEventWord(field, text),
                FieldKind.Number or FieldKind.Flag => JsonNode.Parse(text.ToLowerInvariant()),
                _ when field == "outcome" => StatusWords.Outcome(text) ?? text,
                _ => text,
            };
        }
        catch (JsonException)
        {
            throw new FormatException($"{Names.Quote(text)} is not a value for '{field}'");
        }
    }

    private static bool FromEventWord(string field, string word) =>
        EventColumn.HasFailed(word, meansCensored: field == Vocabulary.Censored)
        ?? throw new FormatException($"'{field}': {EventColumn.NotAnEvent(word)}");

    private static JsonArray FromSeparatedList(string text)
    {
        var items = text.Split([',', ';', '|'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return new JsonArray([.. items.Select(item => JsonValue.Create(item))]);
    }

    private sealed record FieldReader(string Field, Func<Row, JsonNode?> Read);
}
