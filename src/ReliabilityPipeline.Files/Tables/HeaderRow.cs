namespace ReliabilityPipeline.Files.Tables;

/// <summary>The row that heads a table.</summary>
/// <param name="Known">How many of its headings the caller understands.</param>
internal sealed record HeaderRow(Row Row, int Known)
{
    /// <summary>Leaves room for titles and notes above the header.</summary>
    public const int RowsSearched = 60;

    /// <summary>
    /// Titles may stand above the header: it is the row with most known headings, and among equals the last before the
    /// numbers start. Null if every row is blank.
    /// </summary>
    public static HeaderRow? Find(IReadOnlyList<Row> firstRows, Func<string, bool> isKnown)
    {
        HeaderRow? best = null;
        var numbersHaveStarted = false;
        foreach (var row in firstRows.Where(row => !row.IsBlank))
        {
            var candidate = new HeaderRow(row, row.Cells.Count(cell => !cell.IsEmpty && isKnown(cell.Text!)));
            numbersHaveStarted |= row.Cells.Any(cell => cell.Text is [>= '0' and <= '9', ..]);

            var isBest =
                best is null || candidate.Known > best.Known || (!numbersHaveStarted && candidate.WinsTie(best));
            if (isBest)
            {
                best = candidate;
                numbersHaveStarted = false;
            }
        }

        return best;
    }

    private bool WinsTie(HeaderRow earlier)
    {
        var isWideEnough = Known > 0 ? Row.Width >= earlier.Row.Width : Row.Width > earlier.Row.Width;
        return Known == earlier.Known && isWideEnough;
    }
}
