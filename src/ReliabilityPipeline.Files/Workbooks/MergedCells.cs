using ReliabilityPipeline.Files.Cells;

namespace ReliabilityPipeline.Files.Workbooks;

/// <summary>Cells that are merged down several rows. The value of the first holds for them all.</summary>
/// <param name="Column">From 0. Cells to the right of it stay empty, as a title across a sheet heads no column.</param>
internal sealed record MergedCells(int Column, long FirstLine, long LastLine)
{
    public static IEnumerable<Row> Fill(IEnumerable<Row> rows, IEnumerable<MergedCells> merged)
    {
        var byFirstLine = merged.Where(range => range.LastLine > range.FirstLine).ToLookup(range => range.FirstLine);
        var open = new Dictionary<int, (long LastLine, Cell Cell)>();
        foreach (var row in rows)
        {
            // A row with nothing of its own is only the rest of a tall one.
            var filled = row;
            foreach (var (column, range) in open.Where(range => row.Line <= range.Value.LastLine && !row.IsBlank))
            {
                filled = filled.With(column, range.Cell);
            }

            foreach (var range in byFirstLine[row.Line])
            {
                open[range.Column] = (range.LastLine, row[range.Column]);
            }

            yield return filled;
        }
    }
}
