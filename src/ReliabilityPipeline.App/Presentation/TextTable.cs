namespace ReliabilityPipeline.App.Presentation;

/// <summary>A table of plain text, which the terminal and the pages each draw in their own way.</summary>
internal sealed class TextTable(string title, string[] headings, IEnumerable<string[]> rows)
{
    public string Title => title;

    public IReadOnlyList<string> Headings => headings;

    public IReadOnlyList<string[]> Rows { get; } = [.. rows];

    /// <summary>The first column names the row; any other is right-aligned if it holds only figures.</summary>
    public bool IsNumeric(int column) =>
        column > 0
        && Rows.All(row =>
            row[column] is "" or [>= '0' and <= '9' or '-' or '–' or '<' or '>' or '∞', ..] && row[column].Length < 28
        );
}
