using ReliabilityPipeline.Files.Cells;

namespace ReliabilityPipeline.Files.Layouts.Nevada;

/// <summary>The periods along one side of a chart.</summary>
internal sealed record PeriodAxis(List<Period> Periods)
{
    private const int MonthsPerYear = 12;

    public bool IsDated => Periods[0].Date is not null;

    public bool HasMonthNames => Periods[0].IsMonthName;
    public bool IsOfCalendar => IsDated || HasMonthNames;

    /// <summary>
    /// What the labels say, or else the longest period that keeps their dates apart; null for bare numbers.
    /// </summary>
    public Grain? Grain
    {
        get
        {
            var named = Periods.Select(period => period.Grain).FirstOrDefault(grain => grain is not null);
            if (named is not null || !IsDated)
            {
                return named;
            }

            // Two dates may lie in different years and yet be a month apart.
            return Grain.All.MinBy(grain => Math.Abs(Math.Log(grain.LengthInDays / ShortestStepDays)));
        }
    }

    /// <summary>Between any two of its dates; a month if it has fewer.</summary>
    private double ShortestStepDays
    {
        get
        {
            var dates = Periods.Select(period => period.Date).OfType<DateTime>().Distinct().Order().ToList();
            var steps = dates.Zip(dates.Skip(1), (earlier, later) => (later - earlier).TotalDays);
            return steps.DefaultIfEmpty(Grain.Month.LengthInDays).Min();
        }
    }

    /// <summary>
    /// Null unless all the labels are periods of one kind. A date such as 01/02/2024 is read in the order that gives
    /// periods in a row, and if both do, in the one that gives the shorter periods.
    /// </summary>
    public static PeriodAxis? Of(IReadOnlyList<string> labels, string? dateFormat = null)
    {
        DateOrder[] orders = DateText.OrderOf(dateFormat) is { } given
            ? [given]
            : [DateOrder.DayFirst, DateOrder.MonthFirst];
        var readings = orders.Select(order => Read(labels, order)).OfType<PeriodAxis>();
        return readings.MinBy(axis =>
            (axis.ShortestStepDays < Grain.Week.LengthInDays, !axis.IsUnbroken(), axis.ShortestStepDays)
        );
    }

    /// <summary>Neighbouring periods get neighbouring numbers. Months without a year run on past December.</summary>
    public int[] Numbers(Grain grain)
    {
        var numbers = Periods.Select(one => one.Date is { } date ? grain.NumberOf(date) : one.Number!.Value).ToArray();
        for (var i = 1; HasMonthNames && i < numbers.Length; i++)
        {
            numbers[i] = NextMonthNamed(numbers[i], numbers[i - 1] + 1);
        }

        return numbers;
    }

    /// <summary>The first number from <paramref name="from"/> on that is the same month of the year.</summary>
    public static int NextMonthNamed(int month, int from) =>
        from + ((month - from) % MonthsPerYear + MonthsPerYear) % MonthsPerYear;

    public bool IsUnbroken()
    {
        var numbers = Numbers(Grain ?? Grain.Month);
        return numbers.SequenceEqual(Enumerable.Range(numbers[0], numbers.Length));
    }

    private static PeriodAxis? Read(IReadOnlyList<string> labels, DateOrder order)
    {
        var periods = labels.Select(label => Period.Parse(label, order)).OfType<Period>().ToList();
        var kinds = periods.Select(period => (period.Date is null, period.IsMonthName)).Distinct();
        var grains = periods.Select(period => period.Grain).OfType<Grain>().Distinct();
        return periods.Count == labels.Count && kinds.Count() == 1 && grains.Count() <= 1
            ? new PeriodAxis(periods)
            : null;
    }
}
