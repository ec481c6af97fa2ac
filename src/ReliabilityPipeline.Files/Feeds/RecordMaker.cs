using System.Text.Json.Nodes;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Records.Json;

namespace ReliabilityPipeline.Files.Feeds;

/// <summary>One entry of a mapping's <c>records</c>: it makes the records of one type from a producer's message.</summary>
internal sealed class RecordMaker
{
    private static readonly Dictionary<string, Type> Shapes = ColumnTypes
        .RecordShapes.Where(shape => shape != typeof(Retraction))
        .ToDictionary(shape => (string)shape.GetField(nameof(WarrantyRecord.TypeName))!.GetValue(null)!);

    private readonly RecordMapping _mapping;
    private readonly List<MappedField> _fields;
    private readonly Dictionary<string, Func<string?, string?>> _words;

    /// <summary>The outermost first.</summary>
    private readonly List<string> _lists;

    /// <summary>What is read from an entry of the innermost list.</summary>
    private readonly List<string> _entryPaths;

    /// <exception cref="InvalidInputException">The entry could never work.</exception>
    public RecordMaker(RecordMapping mapping, ReadOptions options)
    {
        var shape = Shapes.GetValueOrDefault(mapping.GivenType ?? "")
            ?? throw new InvalidInputException(
                $"'set' must give a 'type', one of {string.Join(", ", RecordParser.Types)}"
            );
        var types = new ColumnTypes([shape, typeof(Retraction)]);

        if (mapping.Columns.Keys.Concat(mapping.Set.Keys).FirstOrDefault(field => !types.Knows(field)) is { } unknown)
        {
            throw new InvalidInputException($"a {mapping.GivenType} record has no field {Names.Quote(unknown)}");
        }

        var outers = mapping
            .Columns.Keys.Concat(mapping.Set.Keys)
            .Where(field => field.Contains('.'))
            .Select(field => field.Split('.')[0]);
        InvalidInputException.ThrowUnless(
            !outers.Any(outer => mapping.Columns.ContainsKey(outer) || mapping.Set.ContainsKey(outer)),
            "a field must be given whole or by its entries, and not both"
        );
        InvalidInputException.ThrowUnless(
            mapping.Values.Keys.All(mapping.Columns.ContainsKey),
            "each field in 'values' must be in 'columns'"
        );

        _mapping = mapping;
        _words = mapping.Words.ToDictionary(words => words.Key, words => MappedRows.Translator(words.Value));
        _fields =
        [
            .. mapping
                .Columns.Where(column => !string.IsNullOrEmpty(column.Value))
                .Select(column => new MappedField(column.Key, column.Value, types.Of(column.Key), mapping, options)),
        ];

        var paths = _fields.SelectMany(field => field.Paths).Concat(mapping.When.Keys);
        _lists = [.. paths.SelectMany(MessageRow.ListsOn).Distinct().OrderBy(list => list.Length)];
        _entryPaths =
        [
            .. paths.Where(path =>
                _lists is [.., var innermost] && path.StartsWith(innermost, StringComparison.Ordinal)
            ),
        ];
        InvalidInputException.ThrowUnless(
            _lists.TrueForAll(list => _lists[^1].StartsWith(list, StringComparison.Ordinal)),
            "one record can follow only lists that lie within each other; give each other list a record of its own"
        );
    }

    /// <summary>False if the message lacks the outer list, or every field that the conditions test.</summary>
    public bool Understands(MessageRow message)
    {
        var tested = _mapping.When.Keys.Where(path => !MessageRow.ListsOn(path).Any()).ToList();
        var hasList = _lists.Count == 0 || message.Open(_lists[0]) is not null;

        return hasList && (tested.Count == 0 || tested.Exists(path => message.Find(path) is not null));
    }

    /// <summary>The rows that meet the conditions: the message itself, or the entries of its lists.</summary>
    public IEnumerable<MessageRow> RowsOf(MessageRow message) =>
        _lists
            .Aggregate((IEnumerable<MessageRow>)[message], (rows, list) => rows.SelectMany(row => row.Open(list) ?? []))
            .Where(row => IsStrange(row) || IsAdmitted(row));

    /// <summary>Mostly one; more where a cell is split.</summary>
    /// <exception cref="FormatException">A value is not of its field's kind.</exception>
    public IEnumerable<RecordDraft> DraftsOf(MessageRow row, long line)
    {
        if (IsStrange(row))
        {
            throw new FormatException($"an entry of {Names.Quote(_lists[^1])} has none of the fields that are mapped");
        }

        var constants = new RecordDraft([], new Row(line, []));
        foreach (var (field, value) in _mapping.Set)
        {
            constants.Set(field, JsonNode.Parse(JsonSerializer.Serialize(value)));
        }

        return _fields.Aggregate((IEnumerable<RecordDraft>)[constants], (drafts, field) =>
            drafts.SelectMany(
                _ => field.Read(row, path => TextAt(row, path)),
                (draft, value) => With(draft, field.Name, value)
            )
        );
    }

    private static RecordDraft With(RecordDraft draft, string field, JsonNode? value)
    {
        var copy = draft.Copy();
        copy.Set(field, value);
        return copy;
    }

    /// <summary>Such an entry would fail any condition, and so be dropped without a sign.</summary>
    private bool IsStrange(MessageRow row) =>
        _lists.Count > 0 && _entryPaths.TrueForAll(path => row.Find(path) is null);

    private bool IsAdmitted(MessageRow row) =>
        _mapping.When.All(condition =>
            (condition.Value ?? []).Any(value => MappedRows.Matches(new Cell(TextAt(row, condition.Key)), value))
        );

    private string TextAt(MessageRow row, string path)
    {
        var text = row.Find(path) switch
        {
            // Some producers write every number with a point, and the code 110.0 is the code 110.
            { ValueKind: JsonValueKind.Number } number
                when number.GetRawText().Split('.') is [var whole, var fraction] && fraction.Trim('0') == "" => whole,
            { } value => JsonValues.AsText(value) ?? "",
            null => "",
        };

        return _words.GetValueOrDefault(path)?.Invoke(text) ?? text;
    }
}
