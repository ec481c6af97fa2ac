using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Files.Layouts.Nevada;

/// <summary>The length of a chart's periods.</summary>
/// <param name="Months">0 for a week.</param>
internal sealed record Grain(string Name, int Months)
{
    private const int DaysPerWeek = 7;
    private const int MonthsPerYear = 12;

    public static Grain Week { get; } = new("week", 0);
    public static Grain Month { get; } = new("month", 1);
    public static Grain Quarter { get; } = new("quarter", 3);
    public static Grain Year { get; } = new("year", MonthsPerYear);

    /// <summary>From the finest.</summary>
    public static Grain[] All { get; } = [Week, Month, Quarter, Year];

    public double LengthInDays => Months == 0 ? DaysPerWeek : Months * Days.PerMonth;

    /// <summary>Neighbouring periods have neighbouring numbers. Weeks start on Mondays, as the year 1 did.</summary>
    public int NumberOf(DateTime date) =>
        Months == 0
            ? DateOnly.FromDateTime(date).DayNumber / DaysPerWeek
            : (MonthsPerYear * date.Year + date.Month - 1) / Months;

    public DateTime StartOf(int number)
    {
        var yearOne = new DateTime(1, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        return Months == 0 ? yearOne.AddDays(number * DaysPerWeek) : yearOne.AddMonths(number * Months - MonthsPerYear);
    }

    /// <summary>The end of a day as a number of periods, with the fraction of the one that it falls in.</summary>
    public double PositionAfter(DateTime day)
    {
        var number = NumberOf(day);
        var start = StartOf(number);
        return number + (day.Date.AddDays(1) - start) / (StartOf(number + 1) - start);
    }
}

/// <summary>The label of a chart's row or column: a date, a number, or the name of a month without its year.</summary>
/// <param name="Grain">Null unless the label tells it.</param>
internal sealed partial record Period(Grain? Grain, DateTime? Date = null, int? Number = null, bool IsMonthName = false)
{
    private const int FirstYear = 1950;
    private const int LastYear = 2100;

    private static readonly string[] NamedMonths = ["MMM yyyy", "MMMM yyyy"];

    /// <summary>Null for any other text. Words such as "Returned in" are passed over.</summary>
    public static Period? Parse(string label, DateOrder order)
    {
        var text = Filler().Replace(label, " ").Trim(' ', '_', ':', '(', ')', '.', '-');
        if (Numbered().Match(text) is { Success: true } numbered)
        {
            var number = Whole(numbered.Groups["number"]);
            var grain = GrainNamed(numbered.Groups["word"].Value);
            var isYear = number is >= FirstYear and <= LastYear && (grain is null || grain == Grain.Year);
            return isYear ? new Period(Grain.Year, Grain.Year.StartOf(number)) : new Period(grain, Number: number);
        }

        if (OfYear().Match(text) is { Success: true, Groups: var parts })
        {
            return InYear(GrainNamed(parts["word"].Value)!, Whole(parts["number"]), Whole(parts["year"]));
        }

        // A month with no year would get the clock's.
        var culture = CultureInfo.InvariantCulture;
        if (DateTime.TryParseExact($"{text} 2000", NamedMonths, culture, DateTimeStyles.None, out var named))
        {
            return new Period(Grain.Month, Number: named.Month, IsMonthName: true);
        }

        if (CompactMonth().Match(text) is { Success: true } compact)
        {
            return InYear(Grain.Month, Whole(compact.Groups["number"]), Whole(compact.Groups["year"]));
        }

        return DateText.Parse(text, order) is { } date && DateText.HasNeighbours(date)
            ? new Period(Grain: null, date)
            : null;
    }

    /// <summary>From a heading such as "Week shipped".</summary>
    public static Grain? GrainMentioned(string heading) =>
        Array.Find(Grain.All, grain => heading.Contains(grain.Name, StringComparison.OrdinalIgnoreCase));

    private static int Whole(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    private static Grain? GrainNamed(string word) =>
        word.ToLowerInvariant() switch
        {
            ['w', ..] or "kw" or "cw" => Grain.Week,
            ['m', ..] => Grain.Month,
            ['q', ..] => Grain.Quarter,
            ['y', ..] or "fy" or "cy" => Grain.Year,
            _ => null,
        };

    private static Period? InYear(Grain grain, int number, int writtenYear)
    {
        var year = writtenYear < 100 ? 2000 + writtenYear : writtenYear;
        if (year is < FirstYear or > LastYear || number < 1)
        {
            return null;
        }

        if (grain == Grain.Week)
        {
            return number <= ISOWeek.GetWeeksInYear(year)
                ? new Period(grain, ISOWeek.ToDateTime(year, number, DayOfWeek.Monday))
                : null;
        }

        var start = Grain.Year.StartOf(year).AddMonths((number - 1) * grain.Months);
        return start.Year == year ? new Period(grain, start) : null;
    }

    [GeneratedRegex(
        @"(?<!\p{L})(return(s|ed)?|ret|fail(s|ed|ures?)?|claims?|shipped|sold|in|of|during|service|age|"
            + @"w/c|w/e|week (ending|commencing|starting))(?!\p{L})",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Filler();

    /// <summary>Such as 3, M3, Week 3, 3 months or FY2024.</summary>
    [GeneratedRegex(
        @"^(?:(?<word>w|wk|week|[kc]w|m|mo|mth|month|mis|mob|q|qtr|quarter|y|yr|year|"
            + @"[fc]y|p|period)[ ._-]*)?(?<number>[0-9]{1,4})"
            + @"(?:(?:st|nd|rd|th)? *(?<word>w|wks?|weeks?|m|mos?|mths?|months?|mis|q|quarters?|y|yrs?|years?))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Numbered();

    /// <summary>Such as 2024-Q1, 2024W05, 2024M03, Q1 2024, Week 5 '24 or 1Q24.</summary>
    [GeneratedRegex(
        @"^(?:(?:fy ?)?(?<year>[0-9]{4}|[0-9]{2}(?=\W*q[1-4]$))[ /_-]*(?<word>q|qtr|quarter|w|"
            + @"wk|week|[kc]w|m)[ .]?(?<number>[0-9]{1,2})"
            + @"|(?<word>q|qtr|quarter|w|wk|week|"
            + @"[kc]w)[ .]?(?<number>[0-9]{1,2})[ /_,'’-]+(?:fy ?)?(?<year>[0-9]{4}|[0-9]{2})"
            + @"|(?<number>[1-4])(?<word>q)[ '’-]?(?<year>[0-9]{4}|[0-9]{2}))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OfYear();

    [GeneratedRegex("^(?<year>[0-9]{4})[ _.]?(?<number>[0-9]{2})$")]
    private static partial Regex CompactMonth();
}
