using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>Applies a mapping's <c>when</c>, <c>words</c> and <c>values</c> to a table's rows.</summary>
internal static class MappedRows
{
    /// <summary>Among words to translate, it stands for all the others. In a condition, it is any value.</summary>
    public const string AnyOther = "*";

    /// <param name="columnOf">The column that feeds a field, however the mapping spells it; null if none does.</param>
    public static Table Of(Table table, RecordMapping mapping, Func<string, int?> columnOf)
    {
        var admits = Filter(table, mapping);
        var picked =
            mapping.When.Count == 0 ? table.Rows : table.Rows.Where(row => row.Problem is not null || admits(row));
        var translated = WithWords(table with { Rows = picked }, mapping);
        foreach (var (field, words) in mapping.Values)
        {
            var lack = $"has no column for {Names.Quote(field)}, whose words are to be translated";
            var column = columnOf(field) ?? throw table.File.Error($"{lack}; name it with --map {field}=COLUMN");
            translated = Translated(translated, column, words);
        }
        return translated;
    }

    public static Table WithWords(Table table, RecordMapping mapping) =>
        mapping.Words.Aggregate(table, (some, words) =>
            Translated(some, ColumnBinding.ColumnNamed(table, words.Key), words.Value)
        );

    /// <summary>Tells the rows that the mapping is for.</summary>
    public static Func<Row, bool> Filter(Table table, RecordMapping mapping)
    {
        var conditions = mapping
            .When.Select(when => (Column: ColumnBinding.ColumnNamed(table, when.Key), Values: when.Value ?? []))
            .ToList();
        return row =>
            conditions.TrueForAll(condition => condition.Values.Any(value => Matches(row[condition.Column], value)));
    }

    public static bool Matches(Cell cell, string value) =>
        value == AnyOther ? !cell.IsMissing : string.Equals(value, cell.Text ?? "", StringComparison.OrdinalIgnoreCase);

    /// <summary>The columns that the mapping tests or ignores.</summary>
    public static IEnumerable<int> ColumnsSetAside(Table table, RecordMapping mapping) =>
        mapping.When.Keys.Concat(mapping.Ignore).Select(heading => ColumnBinding.ColumnNamed(table, heading));

    /// <summary>Gives what to read in place of a text; null if it stands as it is.</summary>
    public static Func<string?, string?> Translator(Dictionary<string, string>? words)
    {
        var comparer = StringComparer.OrdinalIgnoreCase;
        var byWord = (words ?? []).DistinctBy(word => word.Key, comparer).ToDictionary(comparer);
        return text => byWord.GetValueOrDefault(text ?? "") ?? byWord.GetValueOrDefault(AnyOther);
    }

    private static Table Translated(Table table, int column, Dictionary<string, string>? words)
    {
        var translate = Translator(words);
        return table with { Rows = table.Rows.Select(Translate) };

        Row Translate(Row row) =>
            row[column].Fault == CellFault.None && translate(row[column].Text) is { } word
                ? row.With(column, new Cell(word))
                : row;
    }
}
