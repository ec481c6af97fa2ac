using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Removals;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>
/// Finds a declared campaign's swaps among claims that do not say what they were for. Taken as failures, they would
/// raise the rate, while all their vehicles were still expected.
/// </summary>
internal static class UnmarkedSwaps
{
    /// <summary>The claims of a campaign's first quarter are held against those of the year before.</summary>
    private const double FirstDays = Days.PerYear / 4;

    /// <summary>
    /// Each vehicle's first claim since the start; none if swaps are marked, or the claims did not leap.
    /// </summary>
    /// <param name="removals">Those of the campaign's vehicles.</param>
    public static IEnumerable<Removal> Of(CampaignRecord campaign, List<Removal> removals, double today)
    {
        var start = Days.Of(campaign.At.Date);
        var since = removals.FindAll(removal => removal.First is WarrantyRecord && Days.Of(removal.First.At) >= start);
        if (since.Exists(removal => removal.Cause == RemovalCause.Preventive))
        {
            return [];
        }

        var failures = since.FindAll(removal => removal.IsFailure);
        var firstDays = Math.Min(FirstDays, today - start + 1);
        var early = failures.Count(removal => Days.Of(removal.First.At) < start + firstDays);
        var yearBefore = new DaySpan(start - Days.PerYear, start);
        var usual =
            removals.Count(removal => yearBefore.Contains(Days.Of(removal.First.At))) * firstDays / Days.PerYear;
        if (early < Math.Max(Campaigns.FewestSwaps, Campaigns.TellingRise * usual))
        {
            return [];
        }

        var visits = failures.GroupBy(removal => removal.First.Vehicle);
        return visits.SelectMany(own => own.GroupBy(removal => removal.First.At).MinBy(visit => visit.Key)!);
    }
}
