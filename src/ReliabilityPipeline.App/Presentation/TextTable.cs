namespace ReliabilityPipeline.App.Presentation;

/// <summary>A table of plain text, which the terminal and the pages each draw in their own way.</summary>
/// <remarks>
/// A result enters one of this folder's classes, and leaves as these tables and as sentences. Every row must have a
/// cell for each heading. Cells are not escaped, and may hold users' text: whoever draws them makes them safe.
/// </remarks>
internal sealed class TextTable(string title, string[] headings, IEnumerable<string[]> rows)
{
    /// <summary>A longer cell is prose that happens to start with a number.</summary>
    private const int LongestFigure = 27;

    public string Title => title;

    public IReadOnlyList<string> Headings => headings;

    public IReadOnlyList<string[]> Rows { get; } = [.. rows];

    /// <summary>The first column names the row; any other is right-aligned if it holds only figures.</summary>
    public bool IsNumeric(int column) => column > 0 && Rows.All(row => IsBlankOrFigure(row[column]));

    /// <summary>Drops the columns that have no value in any row.</summary>
    public TextTable WithoutEmptyColumns()
    {
        var kept = Enumerable.Range(0, headings.Length).Where(HasValues).ToList();
        return new TextTable(title, KeptOf(headings), Rows.Select(KeptOf));

        string[] KeptOf(string[] row) => [.. kept.Select(column => row[column])];
    }

    private static bool IsBlankOrFigure(string cell)
    {
        if (cell.Length == 0)
        {
            return true;
        }

        var startsLikeFigure = char.IsAsciiDigit(cell[0]) || cell[0] is '-' or '+' or '–' or '<' or '>' or '∞';
        return startsLikeFigure && cell.Length <= LongestFigure;
    }

    private bool HasValues(int column) => Rows.Any(row => row[column] != Figures.None);
}
