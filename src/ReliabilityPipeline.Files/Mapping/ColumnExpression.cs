using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>
/// What a mapping may write in place of a heading: <c>A+B</c> or <c>{A}/{B}</c> to join columns, <c>split(A)</c> or
/// <c>split(A,;)</c> for a row for each entry of a cell, and <c>split(A,/,2)</c> for one piece of it.
/// </summary>
/// <param name="Headings">The columns that it reads.</param>
/// <param name="Values">From their texts, the one value or the several that the row has.</param>
internal sealed partial record ColumnExpression(string[] Headings, Func<string[], string[]> Values)
{
    private const StringSplitOptions Entries = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    /// <summary>Null for a plain heading.</summary>
    public static ColumnExpression? Parse(string text, string field, IReadOnlyList<string> header)
    {
        if (header.Contains(text, StringComparer.OrdinalIgnoreCase))
        {
            return null;
        }

        if (SplitCall().Match(text) is { Success: true } split)
        {
            return new ColumnExpression([split.Groups["heading"].Value.Trim()], cells => Split(cells[0], split));
        }

        if (Slot().Matches(text) is { Count: > 0 } slots)
        {
            string[] headings = [.. slots.Select(slot => slot.Groups[1].Value)];
            return new ColumnExpression(headings, cells => [Filled(text, headings, cells)]);
        }

        var parts = text.Split('+', Entries);
        var isDateAndTime = parts.Length == 2 && Fields.KindOf(field) == FieldKind.Time;
        var joint = isDateAndTime ? ' ' : '-';
        return parts.Length < 2 ? null : new(parts, cells => [string.Join(joint, cells.Where(cell => cell != ""))]);
    }

    /// <summary>The headings that a mapping's entry needs, without its factor or its list of values.</summary>
    public static string[] HeadingsIn(string text, string field, IReadOnlyList<string> header)
    {
        var column = field == "cancelled" ? HeadingBeforeValues(text, header) : WithoutFactor(text, header);
        return Parse(column, field, header)?.Headings ?? [column];
    }

    /// <summary>In how many lists or split cells the heading's values lie.</summary>
    public static int DepthOf(string heading)
    {
        var splitsRows = SplitCall().Match(heading) is { Success: true } split && !split.Groups["piece"].Success;
        var lists = heading.Split(['+', '{']).Max(part => part.Split(HeadingWords.ListMark).Length - 1);
        return lists + (splitsRows ? 1 : 0);
    }

    public static string WithoutFactor(string text, IReadOnlyList<string> header) => Before('*', text, header);

    /// <summary>Of <c>Status:C,D</c>.</summary>
    public static string HeadingBeforeValues(string text, IReadOnlyList<string> header) => Before(':', text, header);

    /// <summary>The table with this as a last column, and a row for each of its values.</summary>
    public Table AddTo(Table table, string heading)
    {
        var columns = Array.ConvertAll(Headings, name => ColumnBinding.ColumnNamed(table, name));
        var rows = table.Rows.SelectMany(
            row => Values([.. columns.Select(column => row[column].IsMissing ? "" : row[column].Text!)]),
            (row, value) => row.Extended(table.Header.Count, [new Cell(value)])
        );
        return table with { Header = [.. table.Header, heading], Rows = rows };
    }

    private static string Before(char mark, string text, IReadOnlyList<string> header)
    {
        var place = text.LastIndexOf(mark);
        return place < 0 || header.Contains(text) || text.EndsWith(')') ? text : text[..place].Trim();
    }

    private static string Filled(string template, string[] headings, string[] cells) =>
        Array.TrueForAll(cells, cell => cell == "")
            ? ""
            : Slot().Replace(template, slot => cells[Array.IndexOf(headings, slot.Groups[1].Value)]);

    private static string[] Split(string cell, Match call)
    {
        string[] separators = call.Groups["separator"].Success ? [call.Groups["separator"].Value] : [",", ";", "|"];
        if (!call.Groups["piece"].Success)
        {
            // A row with no entry is kept, for the records that need none.
            return [.. cell.Split(separators, Entries).DefaultIfEmpty("")];
        }

        var piece = int.Parse(call.Groups["piece"].Value, CultureInfo.InvariantCulture);
        return [cell.Split(separators, StringSplitOptions.TrimEntries).ElementAtOrDefault(piece - 1) ?? ""];
    }

    [GeneratedRegex(@"^split\((?<heading>[^,]+)(,(?<separator>.+?)(, ?(?<piece>[0-9]{1,4}))?)?\)$")]
    private static partial Regex SplitCall();

    [GeneratedRegex(@"\{([^{}]+)\}")]
    private static partial Regex Slot();
}
