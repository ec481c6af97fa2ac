using System.Text;
using System.Text.Json;
using ReliabilityPipeline.Files.Records;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>The values of a JSON or JSON Lines file. JSON Lines stream; a document is read whole.</summary>
internal sealed class JsonSource(InputFile file, TextSource text)
{
    public static bool IsJson(TextSource text) =>
        text.Start.AsSpan().TrimStart() is var start
        && (
            start is ['{', ..]
            || (start is ['[', .. var rest] && rest.TrimStart() is [] or ['{' or ']' or '[', ..])
            || text.Start.Split('\n').Skip(1).Take(3).Any(IsObjectLine)
        );

    public IEnumerable<(ReadOnlyMemory<byte> Bytes, long Line)> Values()
    {
        // A document's second line goes on from its first; in JSON Lines each starts a new object at the margin.
        var lines = text
            .Start.Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !string.IsNullOrWhiteSpace(line))
            .Take(4)
            .ToList();
        var isLines =
            lines.Count > 1
            && lines[0].TrimStart() is not ['[', ..]
            && (IsObjectLine(lines[0]) || lines.Skip(1).All(line => line.StartsWith('{')));
        file.Understood(isLines ? "JSON Lines" : "JSON");
        if (isLines)
        {
            return Lines()
                .SelectMany(line =>
                    line.Text.TrimStart() is ['[', ..]
                        ? Split(line.Text, line.Number)
                        : [(Encoding.UTF8.GetBytes(line.Text), line.Number)]
                );
        }

        if (file.Rewind().Length > Limits.DocumentBytes)
        {
            throw file.Error(
                $"is a JSON document of over {Limits.DocumentBytes >> 20} MB; use JSON Lines, which stream"
            );
        }

        using var reader = text.Open();
        return Split(reader.ReadToEnd(), 1);
    }

    /// <summary>Each object is a row. Nested objects give columns such as <c>counters.km</c>; the output of <c>lifetimes --json</c> stands for its rows.</summary>
    public Table AsTable()
    {
        var columns = new OrderedDictionary<string, int>();
        foreach (var (_, cells) in Objects())
        {
            foreach (var (name, _) in cells)
            {
                columns.TryAdd(name, columns.Count);
            }

            if (columns.Count > Limits.Columns)
            {
                throw file.Error($"has more than the limit of {Limits.Columns} different fields");
            }
        }

        return new Table(
            file,
            [.. columns.Keys],
            Objects()
                .Select(item =>
                {
                    var cells = new Cell[columns.Count];
                    foreach (var (name, cell) in item.Cells)
                    {
                        cells[columns[name]] = cell;
                    }

                    return new Row(item.Line, cells);
                })
        );
    }

    private static bool IsObjectLine(string line) => MessageParser.IsObject(Encoding.UTF8.GetBytes(line.Trim()));

    private static IEnumerable<(ReadOnlyMemory<byte> Bytes, long Line)> Split(string json, long firstLine) =>
        MessageParser.Split(Encoding.UTF8.GetBytes(json)).Select(piece => (piece.Bytes, piece.Line + firstLine - 1));

    private IEnumerable<(string Text, long Number)> Lines()
    {
        using var reader = text.Open();
        var (buffer, pending, number, last) = (new char[1 << 16], new StringBuilder(), 1L, '\0');
        for (int read; (read = reader.Read(buffer, 0, buffer.Length)) > 0; last = buffer[read - 1])
        {
            var from = last == '\r' && buffer[0] == '\n' ? 1 : 0;
            for (
                int length;
                (length = buffer.AsSpan(from, read - from).IndexOfAny('\n', '\r')) >= 0;
                number++, pending.Clear()
            )
            {
                if (pending.Append(buffer, from, length).ToString().Trim().Trim('\uFEFF') is not "" and var line)
                {
                    yield return (line, number);
                }

                from += length + (buffer.AsSpan(from + length, read - from - length).StartsWith("\r\n") ? 2 : 1);
            }

            pending.Append(buffer, from, read - from);
        }

        if (pending.ToString().Trim() is not "" and var rest)
        {
            yield return (rest, number);
        }
    }

    private IEnumerable<(long Line, List<(string Name, Cell Cell)> Cells)> Objects() =>
        Values()
            .SelectMany(value =>
            {
                try
                {
                    using var document = JsonDocument.Parse(
                        value.Bytes,
                        new JsonDocumentOptions { MaxDepth = Limits.Nesting, AllowDuplicateProperties = false }
                    );
                    var root = document.RootElement;
                    var rows =
                        root.ValueKind == JsonValueKind.Object
                        && root.TryGetProperty("lifetimes", out var list)
                        && list.ValueKind == JsonValueKind.Array
                            ? [.. list.EnumerateArray()]
                            : new[] { root };
                    return rows.Select(row =>
                            (
                                value.Line,
                                row.ValueKind == JsonValueKind.Object
                                    ? Flatten(row).ToList()
                                    : throw file.Error(value.Line, "a row must be a JSON object")
                            )
                        )
                        .ToList();
                }
                catch (Exception fault) when (fault is JsonException or InvalidOperationException)
                {
                    throw file.Error(
                        value.Line + ((fault as JsonException)?.LineNumber ?? 0),
                        $"not valid JSON: {RecordParser.Cause(fault)}"
                    );
                }
            });

    /// <summary>Lists, and objects below the first level, stay JSON text.</summary>
    internal static IEnumerable<(string Name, Cell Cell)> Flatten(JsonElement row, string prefix = "") =>
        row.EnumerateObject()
            .SelectMany(property =>
                property.Value.ValueKind switch
                {
                    JsonValueKind.Object when prefix == "" && property.Name != "diagram" => Flatten(
                        property.Value,
                        property.Name + "."
                    ),
                    JsonValueKind.Null => [(prefix + property.Name, default)],
                    JsonValueKind.String => [(prefix + property.Name, new Cell(property.Value.GetString()!.Trim()))],
                    var kind =>
                    [
                        (
                            prefix + property.Name,
                            new Cell(property.Value.GetRawText(), IsTyped: kind == JsonValueKind.Number)
                        ),
                    ],
                }
            );
}
