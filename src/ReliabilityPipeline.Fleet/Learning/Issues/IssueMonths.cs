using System.Numerics;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Learning.Pace;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Learning.Issues;

/// <summary>A part's issues as months for the forecaster, each with the share of it that is evidence of demand.</summary>
/// <param name="Periods">Every month of the calendar. Exposure is in months.</param>
/// <param name="First">The month of the first issue; -1 if there is none.</param>
/// <param name="DaysInFirst">The days of that month with an issue.</param>
/// <param name="EmptyMonths">How long an empty shelf hid the demand.</param>
internal sealed record IssueMonths(CountedPeriod[] Periods, int First, int DaysInFirst, double EmptyMonths)
{
    /// <summary>So many months' totals are seldom multiples of one number by chance.</summary>
    private const int MonthsToShowSets = 5;

    /// <summary>Issues on fewer days may lie late in a month by chance.</summary>
    private const int DaysToShowStart = 3;

    /// <summary>Keeps fractions that sum to a whole number from being rounded past it.</summary>
    private const double Rounding = 1e-9;

    public bool HasIssues => First >= 0;

    /// <summary>
    /// The size of the sets in which a slow part goes, or 1. A part that is used in most months takes so many sets that
    /// their size does not matter.
    /// </summary>
    public int SetSize
    {
        get
        {
            var used = Periods.Where(month => month.Count > 0).Select(month => new BigInteger(month.Count)).ToList();
            var isSlow = 2 * used.Count <= Periods.Sum(month => month.Exposure);
            var divisor = used.Aggregate(BigInteger.Zero, BigInteger.GreatestCommonDivisor);
            return isSlow && used.Count >= MonthsToShowSets ? int.CreateSaturating(divisor) : 1;
        }
    }

    public static IssueMonths Of(FleetSnapshot fleet, ComponentRecord component, IssueCalendar calendar)
    {
        var watched = PartCoverage.Of(fleet, component).Issues;
        var issues = watched.Counted;
        var totals = InWholeSpares(calendar.Totals(issues));
        var first = Array.FindIndex(totals, total => total > 0);
        var empty = EmptyShelf.Spells(fleet, component);

        var periods = new CountedPeriod[totals.Length];
        double emptyMonths = 0;
        for (var month = 0; month < periods.Length; month++)
        {
            var span = calendar.SpanOf(month);
            // A part may not have been stocked before its first issue.
            var covered = month < first ? 0 : watched.ShareOf(span);
            covered = month == first ? Math.Min(covered, ShareSinceStart(span, issues)) : covered;
            var hidden = Math.Min(covered, HiddenShare(span, empty, issues));
            periods[month] = new CountedPeriod(span, totals[month], covered - hidden);
            emptyMonths += hidden;
        }

        var daysInFirst = first < 0 ? 0 : IssueDays(periods[first].Span, issues).Count;
        return new IssueMonths(periods, first, daysInFirst, emptyMonths);
    }

    /// <summary>No forecast is scored on the first month, but each further day of issues in it halves the odds of lumps.</summary>
    public PaceHistory Pace(PacePrior prior, int months) =>
        new(Periods[..months], prior.WithOddsOfLumps(Math.Pow(0.5, Math.Max(0, DaysInFirst - 1))));

    /// <summary>A fraction of a spare is rounded up, and taken off the next months.</summary>
    private static double[] InWholeSpares(double[] totals)
    {
        double carried = 0;
        return Array.ConvertAll(totals, total =>
        {
            var whole = Math.Max(0, Math.Ceiling(total + carried - Rounding));
            carried += total - whole;
            return whole;
        });
    }

    /// <summary>Issues of one day may be the month's total, whose date says nothing of when the shelf was filled.</summary>
    private static double HiddenShare(DaySpan month, List<DaySpan> empty, IReadOnlyList<IssueRecord> issues)
    {
        var emptyDays = empty.Sum(spell =>
            Math.Max(0, Math.Min(spell.To, month.To) - Math.Max(spell.From, month.From))
        );
        if (emptyDays == 0)
        {
            return 0;
        }

        return IssueDays(month, issues).Count == 1 ? 0 : emptyDays / month.Length;
    }

    /// <summary>A busy part may start late in its first month: about one usual gap before its first issue.</summary>
    private static double ShareSinceStart(DaySpan month, IReadOnlyList<IssueRecord> issues)
    {
        var days = IssueDays(month, issues);
        return days.Count < DaysToShowStart ? 1 : (month.To - days.Min()) * (1 + 1.0 / days.Count) / month.Length;
    }

    private static List<double> IssueDays(DaySpan month, IReadOnlyList<IssueRecord> issues) =>
        [
            .. issues
                .Select(issue => Days.Of(issue.At.Date))
                .Where(day => day >= month.From && day < month.To)
                .Distinct(),
        ];
}
