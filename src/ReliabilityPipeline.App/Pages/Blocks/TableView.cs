using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;

namespace ReliabilityPipeline.App.Pages.Blocks;

/// <summary>A <see cref="TextTable"/> laid out for a page.</summary>
/// <remarks>Plain cells enter, and leave with their alignment and links. A column has one style throughout.</remarks>
public sealed record TableView(
    string Title,
    IReadOnlyList<TableCell> Headings,
    IReadOnlyList<IReadOnlyList<TableCell>> Rows
)
{
    /// <summary>A column with a longer cell may wrap, or it would push the other columns out of sight.</summary>
    private const int LongestUnwrappedCell = 30;

    internal static TableView Of(TextTable table)
    {
        var styles = table.Headings.Select((_, column) => StyleOf(table, column)).ToList();
        return new TableView(table.Title, Styled(table.Headings), [.. table.Rows.Select(Styled)]);

        TableCell[] Styled(IReadOnlyList<string> row) =>
            [.. row.Select((text, column) => new TableCell(text, styles[column]))];
    }

    internal static IReadOnlyList<TableView> AllOf(IEnumerable<TextTable> tables) => [.. tables.Select(Of)];

    /// <summary>For a table whose first column names components, each of which then links to its page.</summary>
    internal static TableView OfComponents(TextTable table) => WithLinks(table, Links.Component);

    /// <summary>The first cell of each row links to the page of what it names.</summary>
    internal static TableView WithLinks(TextTable table, Func<string, string> addressOf)
    {
        var view = Of(table);
        return view with { Rows = [.. view.Rows.Select(Linked)] };

        TableCell[] Linked(IReadOnlyList<TableCell> row) =>
            [row[0] with { Link = addressOf(row[0].Text) }, .. row.Skip(1)];
    }

    private static string StyleOf(TextTable table, int column)
    {
        if (table.IsNumeric(column))
        {
            return "number";
        }

        var hasLongCell = table.Rows.Any(row => row[column].Length > LongestUnwrappedCell);
        return hasLongCell ? "prose" : "word";
    }
}

/// <summary>A cell's text, and the class that aligns and wraps it.</summary>
public sealed record TableCell(string Text, string Style, string? Link = null)
{
    /// <summary>Set where the text is in a box to edit.</summary>
    public CellField? Field { get; init; }
}

/// <summary>The name under which a cell is posted, and what a screen reader calls it.</summary>
public sealed record CellField(string Name, string Label);
