using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>Finds the newest records that lie far beyond all the others, as one with a mistyped year does.</summary>
internal static class LoneDates
{
    /// <summary>More records than this bear each other out.</summary>
    private const int MostLone = 3;

    /// <summary>It takes so many others, for each lone record, to show what is usual.</summary>
    private const int OthersNeeded = 20;

    /// <summary>A record that comes within a quarter is only the first of the next export.</summary>
    private const double ShortestLeapDays = 100;

    /// <summary>The leap must be this many times the longest between the last few dates.</summary>
    private const double TellingMultiple = 3;
    private const int DatesCompared = 20;

    /// <summary>Newest first.</summary>
    /// <param name="vouchedUntil">The time that a <c>complete</c> record has confirmed.</param>
    public static List<DatedRecord> Among(IReadOnlyList<DatedRecord> records, DateTime? vouchedUntil)
    {
        var mostLone = Math.Min(MostLone, records.Count / OthersNeeded);
        var newest = records.OrderByDescending(record => record.At).Take(mostLone + 1).ToList();
        for (var count = mostLone; count > 0; count--)
        {
            var restUntil = vouchedUntil > newest[count].At ? vouchedUntil.Value : newest[count].At;
            var leapDays = (newest[count - 1].At - restUntil).TotalDays;

            // A count is of today, however old the other records are. Only other counts can show it up.
            var isOnlyCount = newest[..count].Exists(IsCount) && records.Count(IsCount) < OthersNeeded;
            if (
                !isOnlyCount
                && leapDays > ShortestLeapDays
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

    private static bool IsCount(DatedRecord record) => record.Type == StockRecord.TypeName;

    private static double LongestRecentStep(IReadOnlyList<DatedRecord> records, DateTime until)
    {
        var recent = records.Where(record => record.At <= until && record.At > until.AddYears(-2));
        var dates = recent.Select(record => record.At.Date).Distinct().OrderDescending().Take(DatesCompared).ToList();
        return dates.Zip(dates.Skip(1), (later, earlier) => (later - earlier).TotalDays).DefaultIfEmpty().Max();
    }
}
