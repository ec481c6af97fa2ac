using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Records.Json;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>A cell with the heading of its column.</summary>
internal readonly record struct NamedCell(string Name, Cell Cell);

/// <summary>JSON as a table: each object is a row, and nested objects give columns like <c>counters.km</c>.</summary>
internal static class JsonTable
{
    private static readonly JsonDocumentOptions Strict = new()
    {
        MaxDepth = Limits.Nesting,
        AllowDuplicateProperties = false,
    };

    public static Table Open(InputFile file, TextSource text)
    {
        var source = new JsonSource(file, text);
        var columns = ColumnsOf(file, Objects(file, source).SelectMany(flat => flat.Cells));
        var rows = Objects(file, source).Select(flat => new Row(flat.Line, CellsUnder(columns, flat.Cells)));
        return new Table(file, [.. columns.Keys], rows) { IsJson = true };
    }

    /// <summary>The column of each field, in order of first appearance.</summary>
    public static OrderedDictionary<string, int> ColumnsOf(InputFile file, IEnumerable<NamedCell> cells)
    {
        var names = cells.Select(cell => cell.Name).Distinct().Take(Limits.Columns + 1).ToList();
        file.RefuseIf(names.Count > Limits.Columns, $"has more than the limit of {Limits.Columns} different fields");
        return new(names.Select(KeyValuePair.Create));
    }

    public static List<NamedCell> Flatten(JsonElement row) =>
        [.. JsonValues.Flatten(row).Select(field => new NamedCell(field.Name, ToCell(field.Value)))];

    public static Cell ToCell(JsonElement value) =>
        new(JsonValues.AsText(value), IsTyped: value.ValueKind == JsonValueKind.Number);

    public static Cell[] CellsUnder(OrderedDictionary<string, int> columns, List<NamedCell> fields)
    {
        var cells = new Cell[columns.Count];
        fields.ForEach(named => cells[columns[named.Name]] = named.Cell);
        return cells;
    }

    private static IEnumerable<FlatObject> Objects(InputFile file, JsonSource source) =>
        source.Values().SelectMany(value => ObjectsIn(file, value));

    private static List<FlatObject> ObjectsIn(InputFile file, RawRecord value)
    {
        try
        {
            using var document = JsonDocument.Parse(value.Bytes, Strict);
            var rows = RowsOf(document.RootElement);
            return rows.All(row => row.ValueKind == JsonValueKind.Object)
                ? [.. rows.Select(row => new FlatObject(value.Line, Flatten(row)))]
                : throw file.Error(value.Line, "a row must be a JSON object");
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            var linesIntoValue = (fault as JsonException)?.LineNumber ?? 0;
            throw file.Error(value.Line + linesIntoValue, $"not valid JSON: {RecordParser.Cause(fault)}");
        }
    }

    /// <summary>A value is one row, but the output of <c>lifetimes --json</c> stands for the rows in it.</summary>
    private static JsonElement[] RowsOf(JsonElement value)
    {
        if (value.ValueKind != JsonValueKind.Object || !value.TryGetProperty("lifetimes", out var lifetimes))
        {
            return [value];
        }

        return lifetimes.ValueKind == JsonValueKind.Array ? [.. lifetimes.EnumerateArray()] : [value];
    }

    private readonly record struct FlatObject(long Line, List<NamedCell> Cells);
}
