using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>Applies a mapping's <c>when</c> and <c>values</c> to a table, before anything else looks at it.</summary>
internal static class MappedRows
{
    /// <summary>Among the words to translate, this stands for all the others.</summary>
    public const string AnyOther = "*";

    /// <param name="columnOf">The column that feeds a field, however the mapping spells it; null if none does.</param>
    public static Table Of(Table table, RecordMapping mapping, Func<string, int?> columnOf)
    {
        if (mapping.When.Count == 0 && mapping.Values.Count == 0)
        {
            return table;
        }

        var filter = new RowFilter(table, mapping);
        var rows = table.Rows.Where(row => row.Problem is not null || filter.Admits(row));
        foreach (var (field, words) in mapping.Values)
        {
            var column = columnOf(field)
                ?? throw table.File.Error(
                    $"has no column for {Names.Quote(field)}, whose words are to be "
                        + $"translated; name it with --map {field}=COLUMN"
                );
            var translations = (words ?? [])
                .DistinctBy(word => word.Key, StringComparer.OrdinalIgnoreCase)
                .ToDictionary(StringComparer.OrdinalIgnoreCase);
            rows = rows.Select(row => Translated(row, column, translations));
        }

        return table with
        {
            Rows = rows,
        };
    }

    /// <summary>The columns that the mapping tests or ignores.</summary>
    public static IEnumerable<int> ColumnsSetAside(Table table, RecordMapping mapping) =>
        mapping.When.Keys.Concat(mapping.Ignore).Select(heading => ColumnBinding.ColumnNamed(table, heading));

    private static Row Translated(Row row, int column, Dictionary<string, string> translations)
    {
        var word = translations.GetValueOrDefault(row[column].Text ?? "") ?? translations.GetValueOrDefault(AnyOther);
        if (word is null || row[column].Fault != CellFault.None)
        {
            return row;
        }

        var cells = new Cell[Math.Max(row.Cells.Length, column + 1)];
        row.Cells.CopyTo(cells, 0);
        cells[column] = new Cell(word);
        return row with { Cells = cells };
    }
}
