using ReliabilityPipeline.Files.Cells;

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
        var filled = firstRows.Where(row => !row.IsBlank).ToList();
        foreach (var (index, row) in filled.Index())
        {
            // "km" and "hours" are headings too, but not below another header.
            var isBelowHeader = index > 0 && best?.Row == filled[index - 1] && best.Covers(row);
            if (isBelowHeader && UnitsRow.IsOne(row, filled[(index + 1)..]))
            {
                continue;
            }

            var known = row.Cells.Count(cell => !cell.IsEmpty && isKnown(Shortened(cell.Text!)));
            var candidate = new HeaderRow(row, known);
            numbersHaveStarted |= row.Cells.Any(cell => cell.StartsWithDigit);

            if (best is null || known > best.Known || (!numbersHaveStarted && candidate.WinsTie(best)))
            {
                best = candidate;
                numbersHaveStarted = false;
            }
        }

        return best;
    }

    /// <summary>Cut to <see cref="Limits.HeadingLength"/>, between whole characters.</summary>
    public static string Shortened(string heading) =>
        heading.Length <= Limits.HeadingLength
            ? heading
            : string.Concat(heading.EnumerateRunes().Take(Limits.HeadingLength));

    /// <summary>Whether this is more than a title, and has a heading above each cell of the row.</summary>
    private bool Covers(Row below)
    {
        var isTitle = Known == 0 && (Row.Width == 1 || Row.Cells.Any(cell => cell.StartsWithDigit));
        return !isTitle && below.Cells.Index().All(cell => cell.Item.IsEmpty || !Row[cell.Index].IsEmpty);
    }

    private bool WinsTie(HeaderRow earlier)
    {
        var isWideEnough = Known > 0 ? Row.Width >= earlier.Row.Width : Row.Width > earlier.Row.Width;
        return Known == earlier.Known && isWideEnough;
    }
}
