using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>Turns rows into the JSON of one record each. Validation is left to the record parser.</summary>
internal sealed class RecordTemplate
{
    private static readonly Dictionary<string, string> Outcomes = new()
    {
        ["failed"] = "failure",
        ["f"] = "failure",
        ["corrective"] = "failure",
        ["pm"] = "preventive",
        ["preventative"] = "preventive",
        ["planned"] = "preventive",
        ["scheduled"] = "preventive",
        ["nff"] = "no-fault-found",
        ["ntf"] = "no-fault-found",
    };

    private readonly List<(string Field, Func<Row, JsonNode?> Read)> _fields;
    private readonly List<(int Column, string[] Values)> _conditions;

    public RecordTemplate(
        Table table,
        Conventions conventions,
        IReadOnlyDictionary<string, Source> sources,
        RecordMapping? mapping
    )
    {
        _conditions =
        [
            .. (mapping?.When ?? new Dictionary<string, string[]>()).Select(pair =>
                (ColumnBinding.ColumnNamed(table, pair.Key), pair.Value ?? [])
            ),
        ];
        _fields =
        [
            .. sources.Select(pair =>
                (
                    pair.Key == Vocabulary.Censored ? "event" : pair.Key,
                    Reader(pair.Key, pair.Value, conventions, mapping?.Values.GetValueOrDefault(pair.Key))
                )
            ),
        ];
    }

    public IEnumerable<int> ConditionColumns => _conditions.Select(condition => condition.Column);

    public bool AppliesTo(Row row) =>
        _conditions.TrueForAll(condition =>
            condition.Values.Any(value =>
                value == "*"
                    ? !NumberColumn.IsMissing(row[condition.Column])
                    : string.Equals(value, row[condition.Column].Text ?? "", StringComparison.OrdinalIgnoreCase)
            )
        );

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
                (record[parent] ??= new JsonObject())[child] = value;
            }
            else
            {
                record[field] = value;
            }
        }

        return record;
    }

    private static Func<Row, JsonNode?> Reader(
        string field,
        Source source,
        Conventions conventions,
        Dictionary<string, string>? words
    )
    {
        var kind = Vocabulary.Records.KindOf(field);
        if (source.Constant is { } constant)
        {
            return _ =>
                constant.ValueKind == JsonValueKind.String
                    ? FromText(field, kind, constant.GetString()!)
                    : JsonNode.Parse(constant.GetRawText());
        }

        if (words is not null)
        {
            var translations = words
                .DistinctBy(pair => pair.Key, StringComparer.OrdinalIgnoreCase)
                .ToDictionary(StringComparer.OrdinalIgnoreCase);
            return row =>
                FromText(
                    field,
                    kind,
                    translations.GetValueOrDefault(row[source.Column].Text ?? "") ?? row[source.Column].Text
                );
        }

        switch (kind)
        {
            case FieldKind.Number:
                var numbers = conventions.Number(source.Column);
                return row =>
                    numbers.Read(row) * source.Factor is { } number
                        ? double.IsFinite(number)
                            ? number
                            : throw new FormatException($"'{field}' is too large")
                        : null;
            case FieldKind.Time:
                var dates = conventions.Date(source.Column);
                return row =>
                    dates.Read(row)?.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture);
            case FieldKind.Event:
                var events = conventions.Event(source.Column, field == Vocabulary.Censored);
                return row => events.Read(row);
            default:
                return row => FromText(field, kind, row[source.Column].Text);
        }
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
                FieldKind.List => new JsonArray([
                    .. text.Split(
                            [',', ';', '|'],
                            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
                        )
                        .Select(item => JsonValue.Create(item)),
                ]),
                FieldKind.Number or FieldKind.Event or FieldKind.Flag => JsonNode.Parse(text.ToLowerInvariant()),
                _ => field == "outcome" ? Outcomes.GetValueOrDefault(text.ToLowerInvariant(), text) : text,
            };
        }
        catch (JsonException)
        {
            throw new FormatException($"{Names.Quote(text)} is not a value for '{field}'");
        }
    }
}
