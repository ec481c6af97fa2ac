using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>Finds the newest records that lie far beyond all the others, as one with a mistyped year does.</summary>
internal static class LoneDates
{
    /// <summary>More dates than this bear each other out, and so do more readings or counts.</summary>
    private const int MostLone = 3;

    /// <summary>One mistyped date on a work order or an issue note is on each of its lines.</summary>
    private const int MostLines = 30;

    /// <summary>
    /// Only each vehicle's newest record is compared, so a small fleet still needs this many for each.
    /// </summary>
    private const int NewestNeeded = 5;

    /// <summary>It takes so many others, for each lone record, to show what is usual.</summary>
    private const int OthersNeeded = 20;

    /// <summary>A record that comes within a quarter is only the first of the next export.</summary>
    private const double ShortestLeapDays = 100;

    /// <summary>The leap must be this many times the longest between the last few dates.</summary>
    private const double TellingMultiple = 3;
    private const int DatesCompared = 20;

    /// <summary>Newest first.</summary>
    /// <param name="records">Each vehicle's newest, and those of no vehicle.</param>
    /// <param name="older">How many older records the vehicles have beside them.</param>
    /// <param name="vouchedUntil">The time that a <c>complete</c> record has confirmed.</param>
    public static List<DatedRecord> Among(IReadOnlyList<DatedRecord> records, int older, DateTime? vouchedUntil)
    {
        var shownUp = Math.Min((records.Count + older) / OthersNeeded, records.Count / NewestNeeded);
        var mostLone = Math.Min(MostLines, shownUp);
        var newest = records.OrderByDescending(record => record.At).Take(mostLone + 1).ToList();
        for (var count = mostLone; count > 0; count--)
        {
            var restUntil = vouchedUntil > newest[count].At ? vouchedUntil.Value : newest[count].At;
            var leapDays = (newest[count - 1].At - restUntil).TotalDays;
            if (
                leapDays > ShortestLeapDays
                && MayBeSlips(newest[..count], records)
                && leapDays > TellingMultiple * LongestRecentStep(records, restUntil)
            )
            {
                return newest[..count];
            }
        }

        return [];
    }

    public static Finding FindingOn(DatedRecord lone) =>
        IsCount(lone)
            ? new(
                lone.Id,
                lone.Type,
                FindingKind.Doubtful,
                $"dated {lone.At:yyyy-MM-dd}, long after all the other records"
            )
            : new(
                lone.Id,
                lone.Type,
                FindingKind.Waiting,
                $"dated {lone.At:yyyy-MM-dd}, long after all the other records; it counts once they reach that date"
            );

    private static bool MayBeSlips(List<DatedRecord> newest, IReadOnlyList<DatedRecord> all)
    {
        if (newest.Count > MostLone)
        {
            var areLines = newest.TrueForAll(record => record.Type is IssueRecord.TypeName or WarrantyRecord.TypeName);
            return areLines && newest.DistinctBy(record => record.At.Date).Count() <= MostLone;
        }

        // A count is of today, however old the other records are. Only older counts can show it up.
        return !newest.Exists(IsCount) || all.Count(IsCount) >= OthersNeeded;
    }

    private static bool IsCount(DatedRecord record) => record.Type == StockRecord.TypeName;

    private static double LongestRecentStep(IReadOnlyList<DatedRecord> records, DateTime until)
    {
        var recent = records.Where(record => record.At <= until && record.At > until.AddYears(-2));
        var all = recent.Select(record => record.At.Date).Distinct().OrderDescending().ToList();

        // The older half of a small fleet's newest records are those of its quietest vehicles, and lie far apart.
        var dates = all.Take(Math.Clamp(all.Count / 2, NewestNeeded, DatesCompared)).ToList();
        return dates.Zip(dates.Skip(1), (later, earlier) => (later - earlier).TotalDays).DefaultIfEmpty().Max();
    }
}
