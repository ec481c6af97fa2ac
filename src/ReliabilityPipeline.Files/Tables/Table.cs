namespace ReliabilityPipeline.Files.Tables;

/// <summary>
/// Rows under a header, from CSV, TSV, a workbook or JSON. The rows stream, and can be gone through again.
/// </summary>
/// <param name="Delimiter">Null unless the file is delimited text.</param>
internal sealed record Table(
    InputFile File,
    IReadOnlyList<string> Header,
    IEnumerable<Row> Rows,
    string? Delimiter = null
)
{
    /// <param name="isKnown">
    /// Whether a heading is one that the caller understands; the header is the row with most of them.
    /// </param>
    public static Table Open(InputFile file, Func<string, bool> isKnown)
    {
        if (WorkbookTable.IsWorkbook(file))
        {
            return WorkbookTable.Open(file, isKnown);
        }

        var text = new TextSource(file);
        return JsonSource.IsJson(text) ? JsonTable.Open(file, text) : DelimitedTable.Open(file, text, isKnown);
    }

    /// <summary>The table below <paramref name="header"/>. Blank rows and repeats of the header are skipped.</summary>
    public static Table Under(
        InputFile file,
        Row header,
        IReadOnlyList<Row> firstRows,
        IEnumerable<Row> allRows,
        string? delimiter
    )
    {
        string[] headings = [.. header.Cells.Take(header.Width).Select(cell => cell.Text ?? "")];
        if (headings.Length > Limits.Columns)
        {
            throw file.Error(
                header.Line,
                $"the header has {headings.Length} columns, above the limit of {Limits.Columns}"
            );
        }

        file.Understood($"header on line {header.Line}");

        // An extra empty cell may be a shifted row whose last value was empty, unless every row ends in a delimiter.
        var fewestCells = firstRows.Where(IsBelowHeader).Select(row => row.Cells.Length).DefaultIfEmpty().Min();
        var usualCells = Math.Max(header.Cells.Length, fewestCells);

        var rows = allRows
            .Where(row => IsBelowHeader(row) && !RepeatsHeader(row))
            .Select(row => MarkedIfTooWide(row, headings.Length, usualCells, delimiter));
        return new Table(file, headings, rows, delimiter);

        bool IsBelowHeader(Row row) => row.Line > header.Line && !row.IsBlank;

        bool RepeatsHeader(Row row) => row[0].Text == header[0].Text && row.Cells.SequenceEqual(header.Cells);
    }

    private static Row MarkedIfTooWide(Row row, int headings, int usualCells, string? delimiter)
    {
        var hasExtraValue = row.Width > headings;
        var hasExtraDelimiter = delimiter is not null && row.Cells.Length > usualCells;
        if (!hasExtraValue && !hasExtraDelimiter)
        {
            return row;
        }

        var cells = delimiter is null ? row.Width : row.Cells.Length;
        var advice = delimiter is null ? "" : $"; a value that holds '{delimiter}' must be in quotes";
        return row with { Problem = $"the row has {cells} cells, but the header has {headings}{advice}" };
    }
}
