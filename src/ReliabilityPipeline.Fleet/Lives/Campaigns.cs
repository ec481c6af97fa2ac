using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Removals;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>Finds a part's campaigns: those declared, those that claims name, and one that its swaps show.</summary>
internal static class Campaigns
{
    /// <summary>Fewer swaps are no burst.</summary>
    public const int FewestSwaps = 10;

    /// <summary>A burst has this many times the earlier pace of swaps, after at least a quarter of that pace.</summary>
    public const double TellingRise = 5;
    private const double QuietDays = Days.PerYear / 4;

    /// <summary>
    /// In a campaign, at most this share of the swaps is a vehicle's second, or on one delivered later.
    /// </summary>
    private const double MostOthers = 0.1;

    /// <summary>It has reached this share of the vehicles like those swapped. A thinner flow is a habit.</summary>
    private const double LeastShareDone = 0.15;

    /// <summary>A policy takes the most used vehicles first, which gives a correlation below this.</summary>
    private const double PolicyCorrelation = -0.4;

    public static IReadOnlyList<Campaign> Of(ComponentHistory history) => history.Shared.Of(() => Find(history));

    private static List<Campaign> Find(ComponentHistory history)
    {
        var swaps = history
            .Removals.Where(removal => removal.Cause == RemovalCause.Preventive)
            .ToLookup(swap => swap.Campaign, StringComparer.OrdinalIgnoreCase);
        var unnamed = swaps[null].OrderBy(swap => swap.Day).ToList();
        var records = history.Fleet.SuccessorOf(history.Component.Component) is null
            ? history.Family.Numbers.SelectMany(history.Fleet.RecordsOf<CampaignRecord>)
            : [];
        var declared = records
            .OrderByDescending(record => record.At)
            .ToLookup(record => record.Campaign, StringComparer.OrdinalIgnoreCase);

        var campaigns = new List<Campaign>();
        foreach (var named in declared)
        {
            campaigns.Add(Declared(history, named, [.. swaps[named.Key]], unnamed));
            unnamed.RemoveAll(campaigns[^1].Swaps.ToHashSet().Contains);
        }

        var undeclared = swaps.Where(named => named.Key is not null && !declared.Contains(named.Key));
        campaigns.AddRange(undeclared.Select(named => LikeItsSwaps(history, named.Key, [.. named])));

        var shown = Burst(history, unnamed) is { } burst ? LikeItsSwaps(history, name: null, burst) : null;
        return shown is not null && IsOneOff(history, shown) ? [.. campaigns, shown] : campaigns;
    }

    /// <param name="named">The swaps that name it.</param>
    /// <param name="unnamed">Those that name none, and belong to no newer campaign.</param>
    private static Campaign Declared(
        ComponentHistory history,
        IGrouping<string, CampaignRecord> records,
        List<PartRemoval> named,
        List<PartRemoval> unnamed
    )
    {
        var start = Days.Of(records.Min(record => record.At).Date);
        var vehicles = records.SelectMany(record => Carriers(history, CampaignScope.Of(record))).ToHashSet();

        // Of the swaps that name no campaign, only those of a vehicle's first visit belong to it.
        var since = unnamed.FindAll(swap => swap.Day >= start && vehicles.Contains(swap.Vehicle));
        var firstDays = since
            .Concat(named)
            .GroupBy(swap => swap.Vehicle)
            .ToDictionary(all => all.Key, all => all.Min(swap => swap.Day));
        var own = since.Where(swap => swap.Day == firstDays[swap.Vehicle]);
        return new Campaign(records.Key, start, [.. vehicles.Order()], [.. own, .. named]) { IsDeclared = true };
    }

    private static List<int> Carriers(ComponentHistory history, Func<FleetVehicle, bool> isIn)
    {
        var vehicles = history.Fleet.Vehicles;
        return
        [
            .. Enumerable
                .Range(0, vehicles.Count)
                .Where(index => history.Family.IsCarriedBy(vehicles[index]) && isIn(vehicles[index])),
        ];
    }

    /// <summary>A campaign for the models and the range of build dates that have had a swap.</summary>
    private static Campaign LikeItsSwaps(ComponentHistory history, string? name, List<PartRemoval> swaps)
    {
        var swapped = swaps.ConvertAll(swap => history.Fleet.Vehicles[swap.Vehicle]);
        var models = swapped.Select(vehicle => vehicle.Record.Model).ToHashSet();
        var (oldest, newest) = (swapped.Min(CampaignScope.BuiltDay), swapped.Max(CampaignScope.BuiltDay));
        var start = swaps.Min(swap => swap.Day);
        bool IsLike(FleetVehicle vehicle) =>
            models.Contains(vehicle.Record.Model)
            && CampaignScope.BuiltDay(vehicle) >= oldest
            && CampaignScope.BuiltDay(vehicle) <= newest
            && vehicle.RetiredDay > start;
        return new Campaign(name, start, Carriers(history, IsLike), swaps);
    }

    /// <summary>The swaps since their pace rose most clearly; null if it never rose sharply.</summary>
    /// <param name="swaps">In order of their days.</param>
    private static List<PartRemoval>? Burst(ComponentHistory history, List<PartRemoval> swaps)
    {
        if (swaps.Count < FewestSwaps || history.Lives.Count == 0)
        {
            return null;
        }

        var firstDay = history.Lives.Min(life => life.From.Day);
        var best = (First: -1, LogLikelihood: double.NegativeInfinity);
        for (var first = 0; first + FewestSwaps <= swaps.Count; first++)
        {
            var daysBefore = swaps[first].Day - firstDay;
            var paceBefore = (first + 0.5) / daysBefore;
            var paceSince = (swaps.Count - first) / (swaps[^1].Day - swaps[first].Day + Days.PerMonth);
            var logLikelihood = first * Math.Log(paceBefore) + (swaps.Count - first) * Math.Log(paceSince);
            if (daysBefore >= QuietDays && paceSince >= TellingRise * paceBefore && logLikelihood > best.LogLikelihood)
            {
                best = (first, logLikelihood);
            }
        }

        return best.First < 0 ? null : swaps[best.First..];
    }

    /// <summary>Whether a burst looks like a campaign, and not like the start of a policy or a habit.</summary>
    private static bool IsOneOff(ComponentHistory history, Campaign burst)
    {
        var visits = burst.Swaps.DistinctBy(swap => (swap.Vehicle, Math.Floor(swap.Day))).ToList();
        var firstVisits = visits
            .DistinctBy(swap => swap.Vehicle)
            .Where(swap => history.Fleet.Vehicles[swap.Vehicle].InServiceDay <= burst.StartDay)
            .ToList();
        var isOnceEach = firstVisits.Count >= (1 - MostOthers) * visits.Count;
        var isWidespread = firstVisits.Count >= Math.Max(FewestSwaps, LeastShareDone * burst.Size(history.Fleet));
        if (!isOnceEach || !isWidespread)
        {
            return false;
        }

        // In a fleet of one age there is no correlation to take, and the ages at the swaps describe them well enough.
        var usages = firstVisits.Select(swap => Math.Round(history.Counter[swap.Vehicle].At(burst.StartDay)));
        var isOfOneAge = usages.Distinct().Count() == 1;
        var correlation = Correlation.Spearman(firstVisits.Select(swap => swap.Day), usages);
        return history.Component.ReplaceAtAge is null
            && !isOfOneAge
            && (double.IsNaN(correlation) || correlation > PolicyCorrelation);
    }
}
