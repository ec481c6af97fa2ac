namespace ReliabilityPipeline.Files.Cells;

/// <summary>How to read a date such as 03/04/05.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// <summary>Parses the ways in which people and spreadsheets write a date. Results are in UTC.</summary>
internal static partial class DateText
{
    /// <summary>Old Mac workbooks count their days from 1904.</summary>
    public const int DaysFrom1900To1904 = 1462;

    private const DateTimeStyles Utc =
        DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowWhiteSpaces;

    // Excel's day numbers from 1927 to 2119. A smaller number is a year or an age, and a larger one is no date.
    public const double FirstExcelDay = 10_000;
    private const double EndOfExcelDays = 80_000;

    private static readonly DateTime ExcelDayZero = new(1899, 12, 30, 0, 0, 0, DateTimeKind.Utc);

    private static readonly string[] NumberedMonths = ["yyyy-MM", "yyyy/MM", "M/yyyy", "M.yyyy", "M-yyyy"];
    private static readonly string[] NamedMonths = ["MMM yyyy", "MMMM yyyy", "MMM-yyyy", "MMM-yy", "MMM yy"];
    private static readonly string[] FixedFormats = ["yyyyMMdd", .. NumberedMonths, .. NamedMonths];

    /// <summary>The three numbers of a date whose reading hangs on their order; null for any other text.</summary>
    public static string? WithoutTime(string text) =>
        ThreeNumbers().Match(text) is { Success: true } numbers ? text[..numbers.Groups[4].Index] : null;

    /// <summary>From "dmy", or a pattern such as dd/MM/yyyy; null for any other text.</summary>
    public static DateOrder? OrderOf(string? format) =>
        format?.ToLowerInvariant().TrimStart('%') switch
        {
            ['d', ..] => DateOrder.DayFirst,
            ['m', ..] => DateOrder.MonthFirst,
            ['y', ..] => DateOrder.YearFirst,
            _ => null,
        };

    /// <summary>Whether the text is one of Excel's day numbers.</summary>
    public static bool IsDayNumber(string text) => AsNumber(text) is >= FirstExcelDay and < EndOfExcelDays;

    /// <summary>A month, or any date that needs no convention, as in the headings of a Nevada chart.</summary>
    public static DateTime? ParseUnambiguous(string text)
    {
        var date = Parse(text, DateOrder.DayFirst);
        var isNumber = double.TryParse(text, CultureInfo.InvariantCulture, out _);
        return isNumber || date != Parse(text, DateOrder.MonthFirst) ? null : date;
    }

    /// <summary>Null if the text is no date.</summary>
    public static DateTime? Parse(string text, DateOrder order)
    {
        if (ThreeNumbers().Match(text) is { Success: true } numbers)
        {
            return ParseWholeDate(WithYearFirst(numbers, order));
        }

        if (DateTime.TryParseExact(text, FixedFormats, CultureInfo.InvariantCulture, Utc, out var date))
        {
            return date;
        }

        // Any other number is no whole date either.
        return IsDayNumber(text)
            ? ExcelDayZero.AddSeconds(Math.Round(AsNumber(text)!.Value * TimeSpan.SecondsPerDay))
            : ParseWholeDate(text);
    }

    /// <summary>False in the calendar's first and last year, where the period before or after may not exist.</summary>
    public static bool HasNeighbours(DateTime date) =>
        date.Year > DateTime.MinValue.Year && date.Year < DateTime.MaxValue.Year;

    /// <summary>Such as 0000-00-00, or the number of a spreadsheet's day 0 or of its last day.</summary>
    public static bool IsWrittenAsNone(string text) => DayZero().IsMatch(text);

    private static double? AsNumber(string text) =>
        double.TryParse(
            text.Replace(',', '.'),
            NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out var day
        )
            ? day
            : null;

    private static string WithYearFirst(Match numbers, DateOrder order)
    {
        var first = numbers.Groups[1].Value;
        var second = numbers.Groups[2].Value;
        var third = numbers.Groups[3].Value;
        var timeOfDay = numbers.Groups[4].Value.TrimStart(',');

        return order switch
        {
            DateOrder.YearFirst => $"{WithCentury(first)}-{second}-{third}{timeOfDay}",
            DateOrder.DayFirst => $"{WithCentury(third)}-{second}-{first}{timeOfDay}",
            _ => $"{WithCentury(third)}-{first}-{second}{timeOfDay}",
        };
    }

    /// <summary>Two digits are a year from 1970 to 2069.</summary>
    private static string WithCentury(string year) =>
        year switch
        {
            [< '7', _] => "20" + year,
            [_, _] => "19" + year,
            _ => year,
        };

    private static DateTime? ParseWholeDate(string text)
    {
        var tidied = text.Replace(" UTC", "Z", StringComparison.Ordinal).Replace('\u202F', ' ');
        tidied = OrdinalSuffix().Replace(tidied, "");

        // The general parser would fill a missing year from the clock.
        if (!WholeDate().IsMatch(tidied))
        {
            return null;
        }

        return DateTime.TryParse(tidied, CultureInfo.InvariantCulture, Utc, out var time) ? time : null;
    }

    [GeneratedRegex(@"^(0[-0./: T]*$|2958465$|1900-01-00|00[-./]01[-./](19)?00|0?1/0?0/(19)?00)")]
    private static partial Regex DayZero();

    /// <summary>Such as 31.3.2025 or 03/31/25, and any time of day after it.</summary>
    [GeneratedRegex(@"^([0-9]{1,2})[-/.] ?([0-9]{1,2})[-/.] ?([0-9]{4}|[0-9]{2})((?:[ T,].*)?)$")]
    private static partial Regex ThreeNumbers();

    /// <summary>2025-03-31, 31 Mar 2025 or March 31, 2025.</summary>
    [GeneratedRegex(
        @"^[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}"
            + @"|\b[0-9]{1,2}[-/. ]+[A-Za-z]{3,9}[-/., ]+[0-9]{2,4}\b(?!:)"
            + @"|[A-Za-z]{3,9}\.? [0-9]{1,2},? [0-9]{4}"
    )]
    private static partial Regex WholeDate();

    [GeneratedRegex("(?<=[0-9])(st|nd|rd|th)\\b")]
    private static partial Regex OrdinalSuffix();
}
