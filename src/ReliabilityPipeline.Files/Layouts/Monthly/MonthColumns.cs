using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Layouts.Monthly;

/// <summary>A column that is headed by a month.</summary>
/// <param name="Month">Its first day.</param>
internal sealed record MonthColumn(int Column, DateTime Month);

/// <summary>Finds the columns of a table that are headed by months.</summary>
internal static class MonthColumns
{
    public static int Count(Table table) => Enum.GetValues<DateOrder>().Max(order => Read(table, order).Count);

    /// <summary>Oldest first. A heading such as 01/02/2024 is read in the order that gives months in a row.</summary>
    public static List<MonthColumn> Of(Table table)
    {
        var count = Count(table);
        table.File.RefuseIf(count == 0, "has no column that is headed by a month, such as 2024-03 or Mar 2024");

        var readings = Enum.GetValues<DateOrder>().Select(order => Read(table, order)).ToList();
        readings.RemoveAll(columns => columns.Count < count);
        if (readings.Find(columns => FirstBreak(columns) < 0) is { } inRow)
        {
            return inRow;
        }

        var index = FirstBreak(readings[0]);
        var before = Names.Quote(table.Header[readings[0][index - 1].Column]);
        var after = Names.Quote(table.Header[readings[0][index].Column]);
        throw table.File.Error(
            $"needs one column for each month in a row, headed as in 2024-03, but {after} comes next after {before}"
        );
    }

    private static List<MonthColumn> Read(Table table, DateOrder order)
    {
        var dates = table.Header.Select(heading => DateText.Parse(heading, order)?.Date).Index();
        var months = dates.Where(one => one.Item is { } date && DateText.HasNeighbours(date));
        var columns = months.Select(one => new MonthColumn(one.Index, one.Item!.Value.AddDays(1 - one.Item.Value.Day)));
        return [.. columns.OrderBy(column => column.Month)];
    }

    /// <summary>The index of the first month that does not follow the one before it, or −1.</summary>
    private static int FirstBreak(List<MonthColumn> columns) =>
        Enumerable
            .Range(1, columns.Count - 1)
            .FirstOrDefault(at => columns[at].Month.AddMonths(-1) != columns[at - 1].Month, -1);
}
