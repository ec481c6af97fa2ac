using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>A row below the header that gives the columns' units, as loggers and test reports write it.</summary>
internal static partial class UnitsRow
{
    /// <summary>
    /// Whether the row gives a unit above a number or only dashes, and holds nothing that could be data.
    /// </summary>
    public static bool IsOne(Row row, IEnumerable<Row> rowsBelow)
    {
        if (!row.Cells.All(cell => cell.IsMissing || UnitIn(cell) is not null || IsRemark(cell)))
        {
            return false;
        }

        var described = Enumerable.Range(0, row.Width).Where(column => UnitIn(row[column]) is not null).ToList();
        var holdsOnlyDashes = row.Cells.All(cell => cell.IsEmpty || cell.Text!.All(letter => letter == '-'));
        return (holdsOnlyDashes && !row.Cells.Any(cell => cell.IsBroken))
            || rowsBelow.Any(below => described.Exists(column => below[column].StartsWithDigit));
    }

    public static bool IsUnit(string text) =>
        Unit.Named(Thousands().Replace(text, "")) is { Kind: not Dimension.Pack } unit
        && (unit.Kind != Dimension.Pieces || text is "pcs" or "pieces" or "ea" or "each" or "units" or "EA" or "PCS");

    /// <summary>Each heading with its unit, as in "Odometer (mi)".</summary>
    public static string[] Fold(string[] headings, Row units) =>
        [.. headings.Select((heading, column) => WithUnit(heading, UnitIn(units[column])))];

    private static string WithUnit(string heading, string? unit)
    {
        if (unit is null || heading.EndsWith(')') || heading.EndsWith(']'))
        {
            return heading;
        }

        return heading == "" ? unit : $"{heading} ({unit})";
    }

    private static bool IsRemark(Cell cell) =>
        cell.Text is ['(' or '[', .., ')' or ']'] || Remark().IsMatch(cell.Text!);

    private static string? UnitIn(Cell cell)
    {
        var bare = (cell.Text ?? "").Trim('(', ')', '[', ']', ' ');
        var text = bare.StartsWith("in ", StringComparison.OrdinalIgnoreCase) ? bare[3..] : bare;
        return IsUnit(text) ? text : null;
    }

    [GeneratedRegex(@"^((x ?)?(1[,. ]?000|'?000)s? ?|thousand)(?=.)", RegexOptions.IgnoreCase)]
    private static partial Regex Thousands();

    /// <summary>What such a row says of a column that has no unit: its type, a date's pattern, or a legend.</summary>
    [GeneratedRegex(
        @"^(-+|#|no\.?|id|text|string|name|code|date|utc|count|number|flag|units?|[dmy]+([-/.][dmy]+){1,2}( [hms:]+)?"
            + @"|[a-z01]/[a-z01]|yes/no|\w ?= ?[a-z].*)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Remark();
}
