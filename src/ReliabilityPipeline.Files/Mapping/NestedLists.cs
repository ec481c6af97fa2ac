using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>
/// Opens a column of JSON lists into a row for each entry, with columns such as <c>faults[].code</c>.
/// </summary>
internal static class NestedLists
{
    /// <summary>Enough rows to meet a list that is not empty.</summary>
    private const int RowsSearched = 200;

    private static readonly JsonDocumentOptions Limited = new() { MaxDepth = Limits.Nesting };

    /// <summary>The table with every list opened that lies on the way to this heading.</summary>
    public static Table OpenedFor(Table table, string heading)
    {
        var steps = heading.Split(HeadingWords.ListMark);
        var lists = Enumerable
            .Range(1, steps.Length - 1)
            .Select(depth => string.Join(HeadingWords.ListMark, steps[..depth]));
        return lists
            .TakeWhile(list => list != "")
            .Aggregate(table, (outer, list) =>
                ColumnBinding.FindColumn(outer.Header, list) is { } column ? Open(outer, column) : outer
            );
    }

    /// <summary>
    /// Opens a table's one list of objects, if that holds the vehicle, date or part that its rows lack.
    /// </summary>
    public static Table OpenedIfNeeded(Table table)
    {
        // A broken row keeps its list when that is opened, and would have it opened again for ever.
        var rows = table.Rows.Take(RowsSearched).Where(row => row.Problem is null).ToList();
        var lists = Enumerable
            .Range(0, table.Header.Count)
            .Where(at => rows.Exists(row => IsListOfObjects(row[at].Text)));
        var isOwnList = (int at) =>
            Fields.KindOf(Vocabulary.Records.FindUsual(table.Header[at])?.Field ?? "") == FieldKind.List;
        if (lists.Where(at => !isOwnList(at)).ToList() is not [var list])
        {
            return table;
        }

        var own = KeyFields(table.Header);
        var opened = Open(table, list);
        var inner = KeyFields(opened.Header.Skip(table.Header.Count));
        var isEnvelope = !own.Contains("vehicle") && !own.Contains("component");
        var isNeeded = inner.Except(own).Any() && !(own.Contains("at") && inner.Contains("code"));
        if (!isEnvelope && !isNeeded)
        {
            return table;
        }

        // The date on an envelope is that of the export.
        var header = opened.Header.Select((heading, place) => isEnvelope && place < table.Header.Count ? "" : heading);
        return OpenedIfNeeded(opened with { Header = [.. header] });
    }

    private static HashSet<string> KeyFields(IEnumerable<string> headings)
    {
        return [.. headings.Select(FieldOf).OfType<string>().Intersect(["vehicle", "component", "at", "code"])];

        static string? FieldOf(string heading) =>
            Vocabulary.Records.Find(heading)?.Field ?? (DatesEvent(new HeadingWords(heading)) ? "at" : null);

        static bool DatesEvent(HeadingWords words) =>
            DateHeadings.RoleOf(words) < DateRole.Unknown && DateHeadings.NamesDate(words);
    }

    private static bool IsListOfObjects(string? text) => text is ['[', ..] && text.AsSpan(1).TrimStart() is ['{', ..];

    private static Table Open(Table table, int column)
    {
        var list = table.Header[column] + HeadingWords.ListMark;
        var entries = table.Rows.SelectMany(row => Entries(table, row, column));
        var names = JsonTable.ColumnsOf(table.File, entries.SelectMany(entry => entry));
        var header = table.Header.Select((heading, place) => place == column ? "" : heading);
        var added = names.Keys.Select(name => name == "" ? list : $"{list}.{name}");
        return table with { Header = [.. header, .. added], Rows = table.Rows.SelectMany(RowsOf) };

        // A row with an empty list is kept, for the records that need no entry.
        IEnumerable<Row> RowsOf(Row row) =>
            Entries(table, row, column).DefaultIfEmpty([]).Select(entry => RowWith(row, entry));

        Row RowWith(Row row, List<NamedCell> entry) =>
            row.Problem is null
                ? row.With(column, default).Extended(table.Header.Count, JsonTable.CellsUnder(names, entry))
                : row;
    }

    private static List<List<NamedCell>> Entries(Table table, Row row, int column)
    {
        if (row.Problem is not null || row[column].IsMissing)
        {
            return [];
        }

        try
        {
            using var list = JsonDocument.Parse(row[column].Text!, Limited);
            return [.. list.RootElement.EnumerateArray().Select(CellsOf)];
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            throw table.File.Error(row.Line, $"column {Names.Quote(table.Header[column])} holds no JSON list");
        }

        static List<NamedCell> CellsOf(JsonElement entry) =>
            entry.ValueKind == JsonValueKind.Object
                ? JsonTable.Flatten(entry)
                : [new NamedCell("", JsonTable.ToCell(entry))];
    }
}
