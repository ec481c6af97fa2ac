using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>The levels that planners have set for one component, as far as they hold today.</summary>
internal sealed class LevelOverrides(ComponentHistory history)
{
    /// <summary>The newest for each place. One that has ended does not bring an older one back.</summary>
    private readonly List<OverrideRecord> _standing =
    [
        .. history
            .Fleet.RecordsOf<OverrideRecord>(history.Component.Component)
            .Where(history.Fleet.Supply.Counts)
            .GroupBy(level => level.Depot)
            .Select(ofPlace => ofPlace.OrderBy(level => level.At).Last())
            .Where(level => !(level.Until?.Date < history.Fleet.AsOf?.Date))
            .OrderBy(level => level.Depot, StringComparer.Ordinal),
    ];

    /// <summary>The whole fleet's level is spread over the sites, as far as they have none of their own.</summary>
    public PartPosition ApplyTo(PartPosition part)
    {
        var sites = part.Sites.ToList();
        var applied = new List<StockOverride>();
        foreach (var level in _standing)
        {
            var index = sites.FindIndex(site => site.Depot == level.Depot);
            if (level.Depot is null)
            {
                var spread = IStockModel.Of(part).Spread(level.StockLevel);
                sites = [.. sites.Zip(spread, (site, share) => site with { Override = share })];
                applied.Add(Shown(level, part.Sites.Sum(site => (long)site.Level)));
            }
            else if (index >= 0)
            {
                sites[index] = sites[index] with { Override = level.StockLevel };
                applied.Add(Shown(level, sites[index].Level));
            }
        }

        return part with
        {
            Sites = sites,
            Overrides = applied,
        };
    }

    public IEnumerable<string> WarningsOn(PartPosition part) =>
        _standing
            .Where(level => !part.Overrides.Any(applied => applied.Depot == level.Depot))
            .Select(level =>
                $"The override for {level.Depot} is not used, as the part is not planned at that depot; count its stock there."
            );

    private static StockOverride Shown(OverrideRecord level, long computed) =>
        new(level.Depot, level.StockLevel, computed, level.Until, level.Reason);
}
