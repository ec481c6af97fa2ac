using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Values;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>The column that says which part of a repair was the causal one, by a tick or by naming it.</summary>
internal sealed class CausalColumn
{
    private readonly ColumnProfile _column;
    private readonly RecordColumns _columns;

    private CausalColumn(ColumnProfile column, RecordColumns columns)
    {
        _column = column;
        _columns = columns;
    }

    /// <summary>Those in which some part is ticked.</summary>
    private HashSet<(string?, string?)> TickedRepairs =>
        field ??= [.. _columns.Table.Rows.Where(row => row.Problem is null && IsTicked(row)).Select(RepairOf)];

    /// <summary>Null if there is none, or if the user's mapping translates its words.</summary>
    public static CausalColumn? Take(RecordColumns columns)
    {
        var part = columns.ColumnOf("component");
        bool Suits(ColumnProfile column) => column.IsTicked() || (part is not null && Agree(column, part));

        var found = columns.MayBind("causal")
            ? columns.Free.FirstOrDefault(column => column.Words.Is("causal") && Suits(column))
            : columns.ColumnOf("causal");
        if (found is null || !Suits(found) || columns.Mapping.Values.ContainsKey("causal"))
        {
            return null;
        }

        columns.Sources.Remove("causal");
        columns.Marks.Add(new MarkColumn(found, "causal", _ => null));
        return new CausalColumn(found, columns);
    }

    /// <summary>Whether a column of parts only says which of another's were causal. The spares are that other's.</summary>
    public static bool PointsInto(ColumnProfile column, ColumnProfile parts) =>
        column.Words.Is("causal") && !parts.Words.Is("causal") && Agree(column, parts);

    /// <summary>
    /// Null where the table does not say. An empty cell means no only beside a tick: a workshop that never ticks must
    /// not silence an alert.
    /// </summary>
    public bool? IsCausal(Row row)
    {
        var cell = row[_column.Column];
        if (!_column.IsTicked())
        {
            return cell.IsMissing ? null : AreOnePart(cell, row[_columns.ColumnOf("component")!.Column]);
        }

        return cell.IsMissing && !TickedRepairs.Contains(RepairOf(row)) ? null : IsTicked(row);
    }

    private static bool Agree(ColumnProfile column, ColumnProfile parts) =>
        column.Cells.Zip(parts.Cells, AreOnePart).Contains(true);

    private static bool AreOnePart(Cell one, Cell other) =>
        !one.IsMissing && !other.IsMissing && NameKeys.TwinKey(one.Text!) == NameKeys.TwinKey(other.Text!);

    private bool IsTicked(Row row) =>
        row[_column.Column] is { IsMissing: false, Text: { } text } && !EventColumn.IsNo(text);

    private (string?, string?) RepairOf(Row row) => (TextOf("vehicle", row), TextOf("at", row));

    private string? TextOf(string field, Row row) =>
        _columns.ColumnOf(field) is { } column ? row[column.Column].Text : null;
}
