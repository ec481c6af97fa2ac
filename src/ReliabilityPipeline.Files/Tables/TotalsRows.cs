using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>
/// Knows the rows that sum up others. Such a row holds a label and numbers, so one with a date or a second name is data
/// whatever its label.
/// </summary>
internal sealed class TotalsRows
{
    /// <summary>With no label and no gap, only so many rows with so large a sum make a match no coincidence.</summary>
    private const int RowsOfTellingSum = 4;
    private const double SmallestTellingSum = 100;

    /// <summary>A total is shown rounded, as are its terms.</summary>
    private const double SumTolerance = 1e-6;

    private const int NoLabel = -1;
    private const int SurelyData = -2;

    private static readonly HashSet<string> Labels = [.. Lexicon.Words("totals", "labels")];

    private static readonly string[] WordsInLabels = Lexicon.Words("totals", "within labels");

    private readonly HashSet<long> _linesOfSums = [];

    /// <param name="firstRows">Sums are checked in these alone, which keeps a large file quick.</param>
    /// <param name="isWhole">Whether they are all the rows.</param>
    public TotalsRows(List<Row> firstRows, bool isWhole)
    {
        var data = new List<Row>();
        var sectionStart = 0;
        foreach (var row in firstRows)
        {
            var isLast = isWhole && ReferenceEquals(row, firstRows[^1]);
            var mayBeSum = HasWordOfTotals(row) || (isLast && LabelColumn(row) == NoLabel);
            var isFirst = ReferenceEquals(row, firstRows[0]);
            if (mayBeSum && (Sums(row, isFirst ? firstRows[1..] : data) || Sums(row, data[sectionStart..])))
            {
                _linesOfSums.Add(row.Line);
            }

            if (Contains(row, data.LastOrDefault()))
            {
                sectionStart = data.Count;
            }
            else
            {
                data.Add(row);
            }
        }
    }

    public static bool IsLabel(string text) => Labels.Contains(Names.Fold(text));

    /// <param name="previous">The last row of data before it.</param>
    public bool Contains(Row row, Row? previous)
    {
        if (_linesOfSums.Count > 0 && _linesOfSums.Contains(row.Line))
        {
            return true;
        }

        var column = LabelColumn(row);
        if (column < 0 || previous is null || row[column].Text == previous[column].Text)
        {
            return false;
        }

        if (IsLabel(row[column].Text!))
        {
            return HoldsOnlyNumbersBeside(row, column);
        }

        // "North total" may be a total, and "Total station" a part. Only a total breaks the pattern of the rows.
        return HasWordOfTotals(row) && (previous[column].StartsWithDigit || LacksNameOf(row, previous));
    }

    /// <summary>The one cell that holds words. Most rows are told from totals here, by a letter or two.</summary>
    private static int LabelColumn(Row row)
    {
        var found = NoLabel;
        for (var column = 0; column < row.Cells.Length; column++)
        {
            var cell = row.Cells[column];
            if (cell.Text is not [var first, ..] text || !char.IsLetter(first) || cell.IsMissing)
            {
                continue;
            }

            var isCode =
                text.Length == 1 || (char.IsAsciiDigit(text[^1]) && !text.Contains(' ', StringComparison.Ordinal));
            if (found != NoLabel || isCode)
            {
                return SurelyData;
            }

            found = column;
        }

        return found;
    }

    private static bool HasWordOfTotals(Row row)
    {
        var column = LabelColumn(row);
        if (column < 0)
        {
            return false;
        }

        var words = row[column].Text!.Split([' ', ':', '-', '_', '(']);
        var hasWord = words.Any(word => WordsInLabels.Contains(word, StringComparer.OrdinalIgnoreCase));
        return hasWord && HoldsOnlyNumbersBeside(row, column);
    }

    private static bool HoldsOnlyNumbersBeside(Row row, int label) =>
        row.Cells.Where((_, column) => column != label).All(cell => cell.IsMissing || IsAmount(cell.Text!));

    /// <summary>A number, or a count such as "12 claims".</summary>
    private static bool IsAmount(string text) =>
        NumberText.CouldBe(text) || (text.Split(' ') is [var count, [.., 's']] && NumberText.CouldBe(count));

    /// <summary>Whether a cell is empty in which the other row has a name or a date.</summary>
    private static bool LacksNameOf(Row row, Row other) =>
        other
            .Cells.Where((_, column) => row[column].IsEmpty)
            .Any(cell => !cell.IsMissing && !NumberText.CouldBe(cell.Text!));

    private static bool Sums(Row row, List<Row> terms)
    {
        var label = LabelColumn(row);
        if (terms.Count < 2 || !HoldsOnlyNumbersBeside(row, label))
        {
            return false;
        }

        var columns = Enumerable.Range(0, terms[0].Width).ToList();
        var filled = columns.FindAll(column => column != label && !row[column].IsMissing);
        var matching = filled.FindAll(column => IsSum(row[column], terms.Select(term => term[column])));
        if (label >= 0 || LacksNameOf(row, terms[^1]))
        {
            return matching.Count > 0;
        }

        var isTelling =
            terms.Count >= RowsOfTellingSum && matching.Exists(column => Value(row[column]) >= SmallestTellingSum);
        return isTelling && matching.Count == filled.Count;
    }

    private static bool IsSum(Cell total, IEnumerable<Cell> terms)
    {
        var values = terms.Select(Value).Where(value => value != 0).ToList();
        return values.Count > 1 && Math.Abs(values.Sum() - Value(total)) <= SumTolerance * Math.Abs(Value(total));
    }

    private static double Value(Cell cell) =>
        double.TryParse(cell.Text, NumberStyles.Number, CultureInfo.InvariantCulture, out var value) ? value : 0;
}
