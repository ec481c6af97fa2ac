namespace ReliabilityPipeline.Files.Cells;

/// <summary>One row of a table. Beyond its end, every cell is empty.</summary>
/// <remarks>
/// <see cref="Line"/> is where it starts in the user's file, and every row derived from it keeps that, so that an error
/// can name it. A row with a <see cref="Problem"/> is refused whole, and says nothing about its columns.
/// </remarks>
/// <param name="Problem">Set when the row does not line up with the header.</param>
internal sealed record Row(long Line, Cell[] Cells, string? Problem = null)
{
    public Cell this[int column] => column < Cells.Length ? Cells[column] : default;

    public bool IsBlank => Width == 0;

    /// <summary>Without the empty cells at the end.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => !cell.IsEmpty || cell.IsBroken) + 1;

    /// <summary>
    /// The row with more cells after its first <paramref name="width"/>. One that does not line up with its header is
    /// left as it is, to be refused whole.
    /// </summary>
    public Row Extended(int width, Cell[] more)
    {
        if (Problem is not null)
        {
            return this;
        }

        var cells = new Cell[width + more.Length];
        Cells.AsSpan(0, Math.Min(width, Cells.Length)).CopyTo(cells);
        more.CopyTo(cells, width);
        return this with { Cells = cells };
    }

    public Row With(int column, Cell cell)
    {
        var cells = new Cell[Math.Max(Cells.Length, column + 1)];
        Cells.CopyTo(cells, 0);
        cells[column] = cell;
        return this with { Cells = cells };
    }
}
