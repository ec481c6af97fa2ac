using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Values;

namespace ReliabilityPipeline.Files.Inference.Lifetimes;

/// <summary>Finds the column that says how many units each row stands for.</summary>
internal static class CountColumn
{
    /// <summary>Survivors come in batches, so their rows count several times as many as those of failures.</summary>
    private const double BatchRatio = 3;

    /// <summary>Fewer ages are evenly spaced by chance.</summary>
    private const int AgesOfGrid = 4;

    public static void Find(LifeColumns columns)
    {
        // "Number" may as well number the rows.
        var numbersRows = columns["count"] is { NumbersTheRows: true } numbers && !numbers.Words.MayNameCount();
        if (numbersRows && columns.IsGuessed("count"))
        {
            columns.Sources.Remove("count");
        }

        if (columns.Has("count") || columns.IsMapped("count"))
        {
            return;
        }

        var candidates = columns.Free.FindAll(column => column.HoldsCounts && column.Numbers.Any(number => number > 1));

        // Under such a heading "1.040" is a count too, and a slip among the counts is refused with its line.
        var headed = columns.Free.FindAll(column => column.Words.NamesCount() && column.HoldsNumbers);
        if (headed is [{ NumbersTheRows: false } named])
        {
            columns.Bind("count", named);
        }
        else if (candidates.Find(column => MayCount(column, columns)) is { } doubtful)
        {
            throw columns.Ask(
                $"column {doubtful.Name} may count the units of each row",
                doubtful.As("count", "it does"),
                Answer.Map("count:=1", "each row is one unit")
            );
        }
    }

    private static bool MayCount(ColumnProfile column, LifeColumns columns)
    {
        if (column.NumbersTheRows || column.Words.MayNameCount())
        {
            return !column.NumbersTheRows;
        }

        if (column.Words.Is("trait") || column.Words.Is("age") || column.Words.Is("cause") || column.Values.Length < 2)
        {
            return false;
        }

        var areMostlyOnes = 2 * column.Numbers.Count(number => number == 1) > column.Numbers.Length;
        return areMostlyOnes || IsLargerForSurvivors(column, columns) || IsGrouped(columns);
    }

    private static bool IsLargerForSurvivors(ColumnProfile column, LifeColumns columns)
    {
        var states = columns["event"] ?? columns["censored"];
        var bySurvival = column.Numbers.Index().ToLookup(row => HasSurvived(row.Index), row => row.Item);
        return bySurvival.Count == 2 && bySurvival[true].Average() >= BatchRatio * bySurvival[false].Average();

        bool HasSurvived(int row) =>
            states is null
                ? columns["upper"] is { } upper && ColumnProfile.IsOpen(upper.Cells[row])
                : EventColumn.HasFailed(states.Cells[row].Text ?? "", states != columns["event"]) == false;
    }

    /// <summary>One row for each of some evenly spaced ages, or for each interval, is a table of frequencies.</summary>
    private static bool IsGrouped(LifeColumns columns)
    {
        var ages = (columns["time"] ?? columns["lower"])?.Numbers ?? [];
        var distinct = ages.Distinct().Order().ToList();
        var steps = distinct.Zip(distinct.Skip(1), (earlier, later) => later - earlier);
        var ends = columns["upper"]?.Numbers ?? [];
        var intervalsMeet = ends.Length > 1 && ends[0] > ages.FirstOrDefault() && ends[0] == ages.ElementAtOrDefault(1);
        var isGrid = distinct.Count >= AgesOfGrid && steps.Distinct().Count() == 1;
        return (isGrid || intervalsMeet) && ages.Length <= 2 * distinct.Count;
    }
}
