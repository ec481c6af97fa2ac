using System.Text.Json.Nodes;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>Reads the cells of a row as the fields of one record. Validation is left to the record parser.</summary>
internal sealed class RecordTemplate
{
    private readonly OrderedDictionary<string, Action<RecordDraft>> _readers = [];

    /// <param name="units">Null where the numbers are taken as they are.</param>
    public RecordTemplate(
        Table table,
        Conventions conventions,
        IReadOnlyDictionary<string, FieldSource> sources,
        RecordMapping mapping,
        FieldUnits? units
    )
    {
        // A quantity or a price needs its part and its unit, and a price may need its pack.
        var order = (string field) => (Fields.KindOf(field) == FieldKind.Number, Fields.IsIn(field, "prices"));
        foreach (var (field, source) in sources.OrderBy(pair => order(pair.Key)))
        {
            var words = mapping.Values.GetValueOrDefault(field);
            if (Fields.KindOf(field) == FieldKind.Number && source.Constant is null && words is null)
            {
                var numbers = conventions.Number(source.Column);
                _readers[field] = draft =>
                    ReadNumber(draft, field, numbers, source.HasGivenFactor ? null : units, source.Factor);
            }
            else
            {
                var read = Reader(table, field, source, conventions, words);
                _readers[field] = draft => draft.Set(field == "censored" ? "event" : field, read(draft.Row));
            }
        }
    }

    /// <returns>Why each of the other fields could not be read.</returns>
    public Dictionary<string, string> Fill(RecordDraft draft)
    {
        var unreadable = new Dictionary<string, string>();
        foreach (var (field, read) in _readers)
        {
            try
            {
                read(draft);
            }
            catch (FormatException bad)
            {
                unreadable[field] = bad.Message;
            }
        }

        return unreadable;
    }

    private static void ReadNumber(RecordDraft draft, string field, NumberColumn numbers, FieldUnits? units, double by)
    {
        if (numbers.Read(draft.Row, out var measure) is { } written)
        {
            var (target, number) = units?.Convert(draft, field, written, measure) ?? (field, written * by);
            draft.Set(target, double.IsFinite(number) ? number : throw new FormatException($"'{field}' is too large"));
        }
    }

    private static Func<Row, JsonNode?> Reader(
        Table table,
        string field,
        FieldSource source,
        Conventions conventions,
        Dictionary<string, string>? words
    )
    {
        var kind = Fields.KindOf(field);
        if (source.Constant is { } constant)
        {
            var isText = constant.ValueKind == JsonValueKind.String || kind == FieldKind.Event;
            return _ => isText ? FromText(field, kind, constant.ToString()) : JsonNode.Parse(constant.GetRawText());
        }

        var translate = MappedRows.Translator(words);
        switch (kind)
        {
            case FieldKind.Time when words is null:
                var dates = conventions.Date(source.Column);
                return row =>
                    source.IsBlankIn?.Invoke(row) is not true && dates.Read(row) is { } time
                        ? RecordDraft.TimeText(time)
                        : null;

            case FieldKind.Event when words is null:
                // Beside "failed", a vehicle that is "parked" has survived.
                var events = conventions.Event(source.Column, meansCensored: field == "censored");
                return row =>
                    Glossary.Vehicles.OfWhole(row[source.Column].Text ?? "") is null ? events.Read(row) : false;

            default:
                return row =>
                    FromText(field, kind, translate(table.Checked(row, source.Column).Text) ?? row[source.Column].Text);
        }
    }

    private static JsonNode? FromText(string field, FieldKind kind, string? text)
    {
        const StringSplitOptions Entries = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        try
        {
            return (kind, text) switch
            {
                (_, null or "") => null,
                (FieldKind.List, ['[' or '{', ..]) => JsonNode.Parse(text),
                (FieldKind.List, _) => JsonSerializer.SerializeToNode(text.Split([',', ';', '|'], Entries)),
                (FieldKind.Flag, _) when EventColumn.IsYesOrNo(text.ToLowerInvariant(), isBesideT: false) =>
                    !EventColumn.IsNo(text),
                (FieldKind.Event, _) => EventColumn.HasFailed(text, meansCensored: field == "censored")
                    ?? throw new FormatException($"'{field}': {EventColumn.NotAnEvent(text)}"),
                (FieldKind.Number or FieldKind.Flag, _) => JsonNode.Parse(text.ToLowerInvariant()),
                _ when field == "outcome" => Glossary.Work.Of(text) ?? text,
                _ when field == "status" => Glossary.FaultCodes.Of(text) ?? text,
                _ => text,
            };
        }
        catch (JsonException)
        {
            throw new FormatException($"{Names.Quote(text!)} is not a value for '{field}'");
        }
    }
}
