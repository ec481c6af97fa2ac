using System.Globalization;
using ExcelNumberFormat;
using ReliabilityPipeline.Files.Cells;

namespace ReliabilityPipeline.Files.Workbooks;

/// <summary>What a cell's format makes of its number. Dates and times are all stored as days.</summary>
internal enum NumberDisplay
{
    Number,
    Date,
    TimeOfDay,
    Hours,
    Minutes,
    Seconds,
}

/// <summary>Reads a workbook's numbers as its user sees them.</summary>
internal static class NumberDisplays
{
    /// <summary>The day number of the year 10000, which no date reaches.</summary>
    private const double EndOfDates = 2_958_466;

    /// <summary>From the number of a format that the standard defines, or else from the workbook's own code.</summary>
    public static NumberDisplay Of(int formatId, string? code) =>
        (formatId, code) switch
        {
            (_, not null) => OfCode(code),
            (>= 14 and <= 17 or 22 or >= 27 and <= 31 or 36 or >= 50 and <= 58, _) => NumberDisplay.Date,
            (>= 18 and <= 21 or >= 32 and <= 35 or 45 or 47, _) => NumberDisplay.TimeOfDay,
            (46, _) => NumberDisplay.Hours,
            _ => NumberDisplay.Number,
        };

    /// <param name="number">For a date, the days since 1900.</param>
    public static Cell ToCell(this NumberDisplay display, double number) =>
        display switch
        {
            NumberDisplay.Hours => Duration(number, TimeSpan.MillisecondsPerHour),
            NumberDisplay.Minutes => Duration(number, TimeSpan.MillisecondsPerMinute),
            NumberDisplay.Seconds => Duration(number, TimeSpan.MillisecondsPerSecond),
            NumberDisplay.TimeOfDay when number is >= 0 and < DateText.FirstExcelDay => Clock(number),
            NumberDisplay.Date or NumberDisplay.TimeOfDay when number is >= 0 and < EndOfDates => ToCell(
                DateTime.FromOADate(number)
            ),
            _ => Typed(number),
        };

    public static Cell ToCell(DateTime time) =>
        new(time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF", CultureInfo.InvariantCulture), IsTyped: true);

    private static NumberDisplay OfCode(string code)
    {
        var format = new NumberFormat(code);
        if (format.IsTimeSpanFormat)
        {
            return Has("[h") ? NumberDisplay.Hours
                : Has("[m") ? NumberDisplay.Minutes
                : NumberDisplay.Seconds;
        }

        if (!format.IsDateTimeFormat)
        {
            return NumberDisplay.Number;
        }

        var showsOnlyTime = Has(":") && !Has("d") && !Has("y");
        return showsOnlyTime ? NumberDisplay.TimeOfDay : NumberDisplay.Date;

        bool Has(string part) => code.Contains(part, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Excel keeps time to the millisecond, so 54.1666… days are 1,300 hours exactly.</summary>
    private static Cell Duration(double days, long millisecondsPerUnit) =>
        Typed(Math.Round(days * TimeSpan.MillisecondsPerDay) / millisecondsPerUnit);

    /// <summary>As text, since it may be a time of day or a duration; a column of numbers reads it as hours.</summary>
    private static Cell Clock(double days)
    {
        var time = TimeSpan.FromSeconds(Math.Round(days * TimeSpan.SecondsPerDay));
        return new Cell($"{(long)time.TotalHours:00}:{time.Minutes:00}:{time.Seconds:00}");
    }

    private static Cell Typed(double number) => new(number.ToString(CultureInfo.InvariantCulture), IsTyped: true);
}
