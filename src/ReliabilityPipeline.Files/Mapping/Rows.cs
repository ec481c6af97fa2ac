using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>Makes the rows of a table that is derived from another.</summary>
internal static class Rows
{
    /// <summary>A row that does not line up with its header is left as it is, to be refused whole.</summary>
    public static Row Extended(Row row, int width, Cell[] more)
    {
        if (row.Problem is not null)
        {
            return row;
        }

        var cells = new Cell[width + more.Length];
        row.Cells.AsSpan(0, Math.Min(width, row.Cells.Length)).CopyTo(cells);
        more.CopyTo(cells, width);
        return row with { Cells = cells };
    }
}
