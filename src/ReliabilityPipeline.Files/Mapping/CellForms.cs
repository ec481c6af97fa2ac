using System.Text.RegularExpressions;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>Takes out of a table's numbers what is written beside them: "14 092 mi", "95%", and "1-" for −1.</summary>
internal static partial class CellForms
{
    /// <summary>Units in the cells show from the first rows on.</summary>
    private const int RowsSearched = 200;

    public static Table Plain(Table table)
    {
        var asWritten = table.Rows;
        var firstRows = new Lazy<List<Row>>(() => [.. asWritten.Take(RowsSearched)]);
        foreach (var (column, heading) in table.Header.Index())
        {
            var field = RecordHeadings.Find(heading)?.Field ?? "";
            if (field is "count" or "onHand" or "cost")
            {
                table = Rewritten(table, column, WithLeadingSign);
            }
            else if (field == "serviceLevel")
            {
                table = Rewritten(table, column, text => text.TrimEnd('%', ' '));
            }
            else if (RecordHeadings.IsCounter(field) && firstRows.Value.Exists(row => UnitIn(row[column].Text) != ""))
            {
                var units = new ColumnExpression([heading], cells => [UnitIn(cells[0])]);
                table = Rewritten(units.AddTo(table, $"Unit of {heading} cells"), column, text =>
                    text[..^UnitIn(text).Length].Trim()
                );
            }
        }

        return table;
    }

    private static string WithLeadingSign(string text) =>
        text switch
        {
            [>= '0' and <= '9', .., '-'] => "-" + text[..^1].Trim(),
            ['(', >= '0' and <= '9', .., ')'] => "-" + text[1..^1],
            _ => text,
        };

    private static string UnitIn(string? text) =>
        WordAfterNumber().Match(text ?? "").Value is { Length: > 0 } word && HeadingWords.UnitNamed(word) is not null
            ? word
            : "";

    private static Table Rewritten(Table table, int column, Func<string, string> rewrite)
    {
        return table with { Rows = table.Rows.Select(Rewrite) };

        Row Rewrite(Row row)
        {
            if (row.Problem is not null || row[column].Text is not { } text || rewrite(text) == text)
            {
                return row;
            }

            Cell[] cells = [.. row.Cells];
            cells[column] = new Cell(rewrite(text));
            return row with { Cells = cells };
        }
    }

    [GeneratedRegex(@"(?<=[0-9]\s?)[A-Za-z]+\.?$")]
    private static partial Regex WordAfterNumber();
}
