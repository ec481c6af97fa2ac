namespace ReliabilityPipeline.Files.Tables;

/// <param name="Text">Trimmed.</param>
/// <param name="IsTyped">The file itself says that this is a number or a date, and the text is its invariant form.</param>
internal readonly record struct Cell(string? Text, bool IsTyped = false)
{
    public bool IsEmpty => string.IsNullOrEmpty(Text);
}

/// <param name="Problem">Set when the row does not line up with the header.</param>
internal sealed record Row(long Line, Cell[] Cells, string? Problem = null)
{
    public Cell this[int column] => column < Cells.Length ? Cells[column] : default;

    public bool IsBlank => Array.TrueForAll(Cells, cell => cell.IsEmpty);

    /// <summary>Without the empty cells at the end.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => !cell.IsEmpty) + 1;
}

/// <summary>Rows under a header, from CSV, TSV, a workbook or JSON. The rows stream, and can be gone through again.</summary>
/// <param name="Delimiter">Null unless the file is delimited text.</param>
internal sealed record Table(
    InputFile File,
    IReadOnlyList<string> Header,
    IEnumerable<Row> Rows,
    string? Delimiter = null
)
{
    public const int RowsSearchedForHeader = 60;

    /// <param name="isKnown">Whether a heading is one that the caller understands; the header is the row with most of them.</param>
    public static Table Open(InputFile file, Func<string, bool> isKnown)
    {
        if (WorkbookTable.IsWorkbook(file))
        {
            return WorkbookTable.Open(file, isKnown);
        }

        var text = new TextSource(file);
        return JsonSource.IsJson(text)
            ? new JsonSource(file, text).AsTable()
            : DelimitedTable.Open(file, text, isKnown);
    }

    /// <summary>Titles may stand above the header: it is the row with most known headings, and among equals the last before the numbers start.</summary>
    public static (Row Row, int Known)? FindHeader(IReadOnlyList<Row> first, Func<string, bool> isKnown)
    {
        (Row Row, int Known)? best = null;
        var numbersHaveStarted = false;
        foreach (var row in first.Where(row => !row.IsBlank))
        {
            var known = row.Cells.Count(cell => !cell.IsEmpty && isKnown(cell.Text!));
            var hasNumber = row.Cells.Any(cell => cell.Text is [>= '0' and <= '9', ..]);
            if (
                best is not var (header, most)
                || known > most
                || (
                    known == most
                    && !numbersHaveStarted
                    && !hasNumber
                    && (known > 0 ? row.Width >= header.Width : row.Width > header.Width)
                )
            )
            {
                (best, numbersHaveStarted) = ((row, known), false);
            }
            else
            {
                numbersHaveStarted |= hasNumber;
            }
        }

        return best;
    }

    /// <summary>The table below <paramref name="header"/>. Blank rows and repeats of the header are skipped.</summary>
    public static Table Under(
        InputFile file,
        Row header,
        IReadOnlyList<Row> first,
        IEnumerable<Row> all,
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
        var usualCells = Math.Max(
            header.Cells.Length,
            first
                .Where(row => row.Line > header.Line && !row.IsBlank)
                .Select(row => row.Cells.Length)
                .DefaultIfEmpty()
                .Min()
        );
        var rows = all.Where(row =>
                row.Line > header.Line
                && !row.IsBlank
                && !(row[0] == header[0] && row.Cells.SequenceEqual(header.Cells))
            )
            .Select(row =>
                row.Width > headings.Length || (delimiter is not null && row.Cells.Length > usualCells)
                    ? row with
                    {
                        Problem =
                            $"the row has {(delimiter is null ? row.Width : row.Cells.Length)} cells, but the header has {headings.Length}{(delimiter is null ? "" : $"; a value that holds '{delimiter}' must be in quotes")}",
                    }
                    : row
            );
        return new Table(file, headings, rows, delimiter);
    }
}
