using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>Notes in the ledger when old history is being loaded, so that alerts can wait for the rest of it.</summary>
internal static class Backfill
{
    /// <summary>
    /// A batch is history if this share of its events is old; a few late ones among the news are not.
    /// </summary>
    private const double LeastOldShare = 0.2;

    /// <summary>Events this much older than the newest one are history being loaded, not news.</summary>
    private static readonly TimeSpan OldNews = TimeSpan.FromDays(90);

    /// <summary>Batches of history that are closer together than this belong to one load.</summary>
    private static readonly TimeSpan LongestGap = TimeSpan.FromMinutes(1);

    public static void Note(Ledger ledger, List<FieldRecord> records, DateTime now)
    {
        var eventTimes = records.OfType<VehicleEventRecord>().Select(record => record.At);
        var issueTimes = records.OfType<IssueRecord>().Select(record => record.At);
        var pastTimes = eventTimes.Concat(issueTimes).Where(at => at <= now).ToList();
        if (pastTimes.Count == 0)
        {
            return;
        }

        var newestInBatch = pastTimes.Max();
        if (ledger.NewestEventAt is null || ledger.NewestEventAt <= newestInBatch)
        {
            ledger.NewestEventAt = newestInBatch;
        }

        var oldEvents = pastTimes.Count(at => at < ledger.NewestEventAt - OldNews);
        var isHistory = oldEvents >= LeastOldShare * pastTimes.Count;
        if (!isHistory)
        {
            return;
        }

        var continuesLoad = now - ledger.LastBackfillAt < LongestGap;
        if (!continuesLoad)
        {
            ledger.BackfillSince = now;
        }

        ledger.LastBackfillAt = now;
    }
}
