using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Learning.Issues;

/// <summary>
/// The months up to the clock. They are counted back from the end by the calendar, so that each holds exactly one
/// of a part's monthly totals, whichever day those are dated.
/// </summary>
/// <param name="End">The day after the last of them.</param>
/// <param name="Months">Since the oldest issue of any part.</param>
public sealed record IssueCalendar(DateTime End, int Months)
{
    /// <summary>Older months have no weight left, and one mistyped year must not make every part slow.</summary>
    private const int MaxMonths = 120;

    /// <param name="ledger">Has at least one issue.</param>
    internal static IssueCalendar Of(IssueLedger ledger, DateTime asOf)
    {
        var issues = ledger.ByPart.Values.SelectMany(ofPart => ofPart);
        var afterNewestIssue = issues.Max(issue => issue.At).Date.AddDays(1);
        var end = afterNewestIssue > asOf.Date ? afterNewestIssue : asOf.Date;

        var oldestIssue = issues.Min(issue => issue.At).Date;
        var months = Math.Min(MaxMonths, MonthsBack(oldestIssue, end) + 1);
        return new IssueCalendar(end, months);
    }

    /// <param name="month">From 0 for the oldest.</param>
    internal DateTime StartOf(int month) => End.AddMonths(month - Months);

    internal DaySpan SpanOf(int month) => new(Days.Of(StartOf(month)), Days.Of(StartOf(month + 1)));

    /// <summary>0 for a time within the newest month.</summary>
    internal int MonthsBack(DateTime time) => MonthsBack(time, End);

    /// <summary>The spares taken in each month, oldest first. A return cancels the newest issues before it.</summary>
    internal double[] Totals(IEnumerable<IssueRecord> issues)
    {
        var totals = new double[Months];
        foreach (var issue in issues)
        {
            var month = Months - 1 - MonthsBack(issue.At);
            if (month >= 0)
            {
                totals[month] += issue.Quantity;
            }
        }

        double returned = 0;
        for (var month = Months - 1; month >= 0; month--)
        {
            var net = totals[month] - returned;
            totals[month] = Math.Max(0, net);
            returned = Math.Max(0, -net);
        }

        return totals;
    }

    private static int MonthsBack(DateTime time, DateTime end)
    {
        var calendarMonths = 12 * (end.Year - time.Year) + end.Month - time.Month;
        return time.Day >= end.Day ? calendarMonths - 1 : calendarMonths;
    }
}
