using ExcelNumberFormat;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Words;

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
/// <param name="Suffix">The unit that the format shows beside a number, after a space.</param>
/// <param name="Digits">To which the format pads a whole number with zeros, as for a part number.</param>
internal sealed partial record CellFormat(NumberDisplay Display, string Suffix = "", int Digits = 0)
{
    /// <summary>The day number of the year 10000, which no date reaches.</summary>
    private const double EndOfDates = 2_958_466;

    public static CellFormat General { get; } = new(NumberDisplay.Number);

    /// <summary>From the number of a format that the standard defines, or else from the workbook's own code.</summary>
    public static CellFormat Of(int formatId, string? code) =>
        (formatId, code) switch
        {
            (_, not null) => OfCode(code),
            (>= 14 and <= 17 or 22 or >= 27 and <= 31 or 36 or >= 50 and <= 58, _) => new(NumberDisplay.Date),
            (>= 18 and <= 21 or >= 32 and <= 35 or 45 or 47, _) => new(NumberDisplay.TimeOfDay),
            (46, _) => new(NumberDisplay.Hours),
            _ => General,
        };

    public static Cell ToCell(DateTime time) =>
        new(time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF", CultureInfo.InvariantCulture), IsTyped: true);

    /// <param name="number">For a date, the days since 1900.</param>
    public Cell ToCell(double number) =>
        Display switch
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

    private static CellFormat OfCode(string code)
    {
        var format = new NumberFormat(code);
        if (format.IsTimeSpanFormat)
        {
            return new(
                Has("[h") ? NumberDisplay.Hours
                : Has("[m") ? NumberDisplay.Minutes
                : NumberDisplay.Seconds
            );
        }

        if (format.IsDateTimeFormat)
        {
            return new(Has(":") && !Has("d") && !Has("y") ? NumberDisplay.TimeOfDay : NumberDisplay.Date);
        }

        var literal = string.Concat(Literal().Matches(code.Split(';')[0]).Select(match => match.Groups["text"].Value))
            .Trim();
        var isUnit =
            literal.All(letter => !char.IsAsciiDigit(letter)) && Unit.Named(literal) is { Kind: not Dimension.Share };
        var digits = code.All(letter => letter == '0') ? code.Length : 0;
        return new(NumberDisplay.Number, isUnit ? $" {literal}" : "", digits);

        bool Has(string part) => code.Contains(part, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>As text, since it may be a time of day or a duration; a column of numbers reads it as hours.</summary>
    private static Cell Clock(double days)
    {
        var time = TimeSpan.FromSeconds(Math.Round(days * TimeSpan.SecondsPerDay));
        return new Cell($"{(long)time.TotalHours:00}:{time.Minutes:00}:{time.Seconds:00}");
    }

    /// <summary>Excel keeps time to the millisecond, so 54.1666… days are 1,300 hours exactly.</summary>
    private Cell Duration(double days, long millisecondsPerUnit) =>
        Typed(Math.Round(days * TimeSpan.MillisecondsPerDay) / millisecondsPerUnit);

    private Cell Typed(double number) =>
        new(FormattableString.Invariant($"{number}").PadLeft(number < 0 ? 0 : Digits, '0') + Suffix, IsTyped: true);

    /// <summary>Text in quotes, an escaped character, or a currency as in <c>[$€-407]</c>.</summary>
    [GeneratedRegex(@"""(?<text>[^""]*)""|\\(?<text>.)|\[\$(?<text>[^\]-]*)")]
    private static partial Regex Literal();
}
