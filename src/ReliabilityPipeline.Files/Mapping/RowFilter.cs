using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Mappings;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>A mapping's <c>when</c>: the rows of a table that it is for.</summary>
internal sealed class RowFilter(Table table, RecordMapping mapping)
{
    private readonly List<Condition> _conditions =
    [
        .. mapping.When.Select(when => new Condition(ColumnBinding.ColumnNamed(table, when.Key), when.Value ?? [])),
    ];

    public IEnumerable<int> Columns => _conditions.Select(condition => condition.Column);

    public bool Admits(Row row) => _conditions.TrueForAll(condition => condition.HoldsFor(row));

    /// <summary>A column must hold one of these values for the record to be made.</summary>
    private sealed record Condition(int Column, string[] Values)
    {
        public bool HoldsFor(Row row) => Values.Any(value => Matches(row[Column], value));

        private static bool Matches(Cell cell, string value) =>
            value == "*" ? !cell.IsMissing : string.Equals(value, cell.Text ?? "", StringComparison.OrdinalIgnoreCase);
    }
}
