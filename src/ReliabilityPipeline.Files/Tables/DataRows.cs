using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>Picks the rows of data from those below a header, and says what it sets aside.</summary>
/// <param name="lastHeaderLine">That of the units, if they have a row.</param>
/// <param name="usualCells">More cells than this are a delimiter too many.</param>
internal sealed class DataRows(InputFile file, Row header, long lastHeaderLine, int usualCells, string? delimiter)
{
    private readonly int _headings = header.Width;
    private readonly HashSet<int> _columnsWithFaults = [];
    private long? _firstTotalLine;

    /// <summary>Blank rows, repeats of the header and totals are left out.</summary>
    public IEnumerable<Row> Of(IEnumerable<Row> allRows)
    {
        var firstRows = allRows.Where(IsFilledAndBelowHeader).Take(Table.RowsSampled + 1).ToList();
        var totals = new TotalsRows(firstRows, isWhole: firstRows.Count <= Table.RowsSampled);
        return Without(totals, allRows);
    }

    private IEnumerable<Row> Without(TotalsRows totals, IEnumerable<Row> allRows)
    {
        Row? previous = null;
        foreach (var row in allRows.Where(IsFilledAndBelowHeader))
        {
            if (totals.Contains(row, previous))
            {
                WarnOfTotal(row);
                continue;
            }

            NoteFaults(row);
            previous = row;
            yield return MarkedIfTooWide(row);
        }
    }

    private bool IsFilledAndBelowHeader(Row row)
    {
        var repeatsHeader = row[0].Text == header[0].Text && row.Cells.SequenceEqual(header.Cells);
        return row.Line > lastHeaderLine && !row.IsBlank && !repeatsHeader;
    }

    private void WarnOfTotal(Row row)
    {
        _firstTotalLine ??= row.Line;
        file.Warn(
            row.Line == _firstTotalLine
                ? $"line {row.Line} is a row of totals, and is set aside"
                : $"the rows of totals after line {_firstTotalLine} are set aside too"
        );
    }

    private void NoteFaults(Row row)
    {
        for (var column = 0; column < row.Cells.Length; column++)
        {
            var fault = row.Cells[column].Fault;
            if (fault == CellFault.None)
            {
                continue;
            }

            var statement = $"column {Names.Quote(header[column].Text ?? "")} holds {fault.Describe()}";
            file.NoteFault(row.Line, statement);
            if (_columnsWithFaults.Add(column))
            {
                file.Warn($"{statement} on line {row.Line}; such cells give no value");
            }
        }
    }

    private Row MarkedIfTooWide(Row row)
    {
        var hasExtraValue = row.Width > _headings;
        var hasExtraDelimiter = delimiter is not null && row.Cells.Length > usualCells;
        if (!hasExtraValue && !hasExtraDelimiter)
        {
            return row;
        }

        var cells = delimiter is null ? row.Width : row.Cells.Length;
        var advice = delimiter is null ? "" : $"; a value that holds '{delimiter}' must be in quotes";
        return row with { Problem = $"the row has {cells} cells, but the header has {_headings}{advice}" };
    }
}
