using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>
/// Tells another site's ledger from a corrected copy of a stored one. A copy repeats most of the stored quantities on
/// the days that they share, and another site's does so only by chance.
/// </summary>
internal static class OtherLedger
{
    public const string Refusal =
        "most of this ledger's quantities differ from those stored for the same parts and days, so it looks like "
        + "another site's. Give each ledger its depot, as with --map depot:=north, and import the stored one that way "
        + "first. If this one is to replace that, undo the earlier import";

    /// <summary>Fewer shared days may all be corrections.</summary>
    private const int FewestDays = 12;

    /// <summary>A table of months has one day for each, and its last month or two may well be restated.</summary>
    private const int FewestMonths = 5;

    /// <summary>
    /// Two whole exports differ only in the days that the first added, so the newest are judged apart too.
    /// </summary>
    private const int NewestDays = 24;

    private const double LeastShareRepeated = 0.5;

    /// <param name="rows">The file's issues.</param>
    /// <param name="rivalsOf">The records that a row would take for its own.</param>
    public static bool Differs(IEnumerable<StatedRow> rows, Func<StatedRow, IEnumerable<IssueRecord>> rivalsOf)
    {
        var all = rows.Select(row => (Issue: (IssueRecord)row.Record, Rivals: rivalsOf(row).ToList())).ToList();
        var contested = all.FindAll(row => row.Rivals.Count > 0);
        var days = contested.Select(row => row.Issue.At.Date).Distinct().Order().ToList();
        var isOfMonths = contested.TrueForAll(row => MonthCell.Is(row.Issue));
        var sharesEnough =
            days.Count >= FewestDays || (isOfMonths && days.Count >= FewestMonths && contested.Count >= FewestDays);
        if (!sharesEnough)
        {
            return false;
        }

        // A row with no rival counts too, where its part and its month are on record: a copy would have had one.
        var parts = contested.Select(row => row.Issue.Component).ToHashSet();
        var months = days.Select(day => (day.Year, day.Month)).ToHashSet();
        var compared = all.FindAll(row =>
            parts.Contains(row.Issue.Component)
            && months.Contains((row.Issue.At.Year, row.Issue.At.Month))
            && row.Issue.At.Date <= days[^1]
        );

        double ShareRepeatedSince(DateTime day) =>
            compared
                .Where(row => row.Issue.At >= day)
                .Average(row => row.Rivals.Exists(rival => Repeats(row.Issue, rival)) ? 1.0 : 0);
        return Math.Min(ShareRepeatedSince(days[0]), ShareRepeatedSince(days[^Math.Min(NewestDays, days.Count)]))
            < LeastShareRepeated;
    }

    private static bool Repeats(IssueRecord row, IssueRecord stored) =>
        row.Quantity == stored.Quantity && row.At.Date == stored.At.Date;
}
