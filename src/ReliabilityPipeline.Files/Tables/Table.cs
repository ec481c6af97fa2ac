using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>
/// A file of CSV, TSV, JSON or a workbook enters, and a header leaves with the rows of data under it.
/// </summary>
/// <remarks>
/// The rows stream: each pass reads the file again, and gives the same rows. Titles, blank rows, repeats of the header
/// and totals are not among them. A row that does not line up with the header is, with its <see cref="Row.Problem"/>.
/// Cells are still text; nothing here knows what a column means.
/// </remarks>
/// <param name="Delimiter">Null unless the file is delimited text.</param>
internal sealed record Table(
    InputFile File,
    IReadOnlyList<string> Header,
    IEnumerable<Row> Rows,
    string? Delimiter = null
)
{
    /// <summary>Enough rows to see what a column holds, without another pass over a large file.</summary>
    public const int RowsSampled = 2000;

    private IEnumerable<Row>? _rowsSampled;

    public IReadOnlyList<string> Header
    {
        get;
        init => field = Shortened(value);
    } = Shortened(Header);

    /// <summary>Whether a date that is a bare day number counts from 1904.</summary>
    public bool CountsFrom1904 { get; init; }

    /// <summary>A JSON object may leave a field out, where a table's row would leave its cell empty.</summary>
    public bool IsJson { get; init; }

    /// <summary>A generous guess at its rows, for making room; 0 where there is none.</summary>
    public int LikelyRows { get; init; }

    /// <summary>Whether the <see cref="Sample"/> leaves out no row.</summary>
    public bool IsSampledWhole => Sample.Count < RowsSampled;

    /// <summary>The first rows that line up with the header. Ask for them outside a pass over the rows.</summary>
    public IReadOnlyList<Row> Sample
    {
        get
        {
            // A copy of the table may have been given other rows.
            if (field is null || !ReferenceEquals(_rowsSampled, Rows))
            {
                field = [.. Rows.Where(row => row.Problem is null).Take(RowsSampled)];
                _rowsSampled = Rows;
            }

            return field;
        }
    }

    /// <param name="isKnown">
    /// Whether a heading is one that the caller understands; the header is the row with most of them.
    /// </param>
    public static Table Open(InputFile file, Func<string, bool> isKnown)
    {
        if (WorkbookTable.IsWorkbook(file))
        {
            return WorkbookTable.Open(file, isKnown);
        }

        if (file.Options.Sheet is not null)
        {
            file.Warn("is no workbook, so the choice of a sheet does not apply to it");
        }

        var text = new TextSource(file);
        return JsonSource.IsJson(text) ? JsonTable.Open(file, text) : DelimitedTable.Open(file, text, isKnown);
    }

    /// <summary>The table below <paramref name="header"/>. A row of units becomes part of the headings.</summary>
    public static Table Under(InputFile file, Row header, List<Row> firstRows, IEnumerable<Row> all, string? delimiter)
    {
        string[] headings = [.. header.Cells.Take(header.Width).Select(cell => cell.Text ?? "")];
        var excess = $"the header has {headings.Length} columns, above the limit of {Limits.Columns}";
        if (headings.Length > Limits.Columns)
        {
            throw file.Error(header.Line, excess);
        }

        file.Understood($"header on line {header.Line}");

        var below = firstRows.Where(row => row.Line > header.Line && !row.IsBlank).ToList();
        var lastHeaderLine = header.Line;
        if (below is [var units, .. var rest] && UnitsRow.IsOne(units, rest))
        {
            headings = UnitsRow.Fold(headings, units);
            lastHeaderLine = units.Line;
            file.Warn($"line {units.Line} gives the columns' units, and is read as part of the header");
        }

        // An extra empty cell may be a shifted row whose last value was empty, unless every row ends in a delimiter.
        var fewestCells = below.Select(row => row.Cells.Length).DefaultIfEmpty().Min();
        var usualCells = Math.Max(header.Cells.Length, fewestCells);

        var rows = new DataRows(file, header, lastHeaderLine, usualCells, delimiter).Of(all);
        return new Table(file, headings, rows, delimiter);
    }

    /// <summary>The cell of a row, unless it has a fault that must not pass for a missing value.</summary>
    /// <exception cref="FormatException">It has an error other than #N/A, or a formula with no value.</exception>
    public Cell Checked(Row row, int column)
    {
        var cell = row[column];
        return cell.IsBroken
            ? throw new FormatException($"column {Names.Quote(Header[column])} holds {cell.Fault.Describe()}")
            : cell;
    }

    private static string[] Shortened(IReadOnlyList<string> headings) => [.. headings.Select(HeaderRow.Shortened)];
}
