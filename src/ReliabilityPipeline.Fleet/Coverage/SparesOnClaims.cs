using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>
/// Finds the issues that are the very spares of a part's claims. A ledger that holds them rises and falls with the
/// claims from day to day, or from month to month, which one of counter sales does not.
/// </summary>
internal static class SparesOnClaims
{
    /// <summary>The correlation must be this many times what chance gives.</summary>
    private const double Sigmas = 3;

    /// <summary>A ledger may be posted on the day, within the week, or as monthly totals.</summary>
    private static readonly Func<DateTime, int>[] Periods =
    [
        time => DateOnly.FromDateTime(time).DayNumber,
        time => DateOnly.FromDateTime(time).DayNumber / 7,
        time => 12 * time.Year + time.Month,
    ];

    /// <summary>So a spare's issue is at most a month from its claim.</summary>
    private const double FurthestDays = 31;

    /// <summary>The issues less the claims' spares; null if the ledger does not hold those.</summary>
    /// <param name="spareDays">Of each spare that a claim took, rising.</param>
    public static List<IssueRecord>? Without(IReadOnlyList<IssueRecord> issues, List<double> spareDays)
    {
        if (issues.Count == 0 || spareDays.Count == 0 || !Periods.Any(period => GoTogether(issues, spareDays, period)))
        {
            return null;
        }

        // Same-day pairs go first, so that a claim whose issue is missing takes no other claim's.
        var left = issues.Select(issue => issue.Quantity).ToArray();
        var byDay = issues.Index().ToLookup(issue => Math.Floor(Days.Of(issue.Item.At)), issue => issue.Index);
        var unmatched = spareDays.ConvertAll(Math.Floor);
        for (var apart = 0; apart <= FurthestDays && unmatched.Count > 0; apart++)
        {
            unmatched.RemoveAll(day => TakeOne(byDay[day + apart].Concat(byDay[day - apart]), left));
        }

        var rest = issues.Select((issue, index) => issue with { Quantity = left[index] });
        return [.. rest.Where(issue => issue.Quantity != 0)];
    }

    private static bool TakeOne(IEnumerable<int> candidates, double[] left)
    {
        var index = candidates.FirstOrDefault(candidate => left[candidate] >= 1, -1);
        if (index >= 0)
        {
            left[index]--;
        }

        return index >= 0;
    }

    /// <summary>Changes between periods are compared, since both counts grow with the fleet.</summary>
    private static bool GoTogether(
        IReadOnlyList<IssueRecord> issues,
        List<double> spareDays,
        Func<DateTime, int> periodOf
    )
    {
        var issued = issues
            .AggregateBy(issue => periodOf(issue.At), 0.0, (sum, issue) => sum + issue.Quantity)
            .ToDictionary();
        var claimed = spareDays.AggregateBy(day => periodOf(Days.ToTime(day)), 0.0, (sum, _) => sum + 1).ToDictionary();
        var first = Math.Max(issued.Keys.Min(), claimed.Keys.Min());
        var last = Math.Min(issued.Keys.Max(), claimed.Keys.Max());

        double together = 0;
        double ofIssues = 0;
        double ofClaims = 0;
        for (var period = first + 1; period <= last; period++)
        {
            var issuedChange = issued.GetValueOrDefault(period) - issued.GetValueOrDefault(period - 1);
            var claimedChange = claimed.GetValueOrDefault(period) - claimed.GetValueOrDefault(period - 1);
            together += issuedChange * claimedChange;
            ofIssues += issuedChange * issuedChange;
            ofClaims += claimedChange * claimedChange;
        }

        // The slope is the share of the claims' spares that show in the ledger.
        var correlation = together / Math.Sqrt(ofIssues * ofClaims);
        return together / ofClaims > 0.5 && correlation * Math.Sqrt(last - first) > Sigmas;
    }
}
