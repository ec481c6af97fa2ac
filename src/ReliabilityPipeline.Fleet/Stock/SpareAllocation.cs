namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>Where one part's spares stand, as they are moved between its sites and added to them.</summary>
/// <param name="start">By site, on hand and on order together.</param>
internal sealed class SpareAllocation(IReadOnlyList<Site> sites, long[] start)
{
    /// <summary>A spare that is less likely to be needed is not worth buying or moving.</summary>
    public const double LeastUsefulChance = 1e-4;

    /// <summary>A large number of spares is dealt out in about this many handfuls.</summary>
    public const int Handfuls = 100;

    private readonly long[] _stock = [.. start];

    public IReadOnlyList<long> Stock => _stock;

    /// <summary>Whether another spare would be of use anywhere.</summary>
    public bool WantsMore => ChanceOfNeed(Neediest(_ => true)!.Value) >= LeastUsefulChance;

    /// <summary>Moves spares that a site has above its level to sites that are below theirs.</summary>
    public void MoveSurplus(long[] levels) =>
        Move(levels, canGive: _ => true, canTake: site => _stock[site] < levels[site]);

    /// <summary>Moves spares that are of no use where they lie to any site that would otherwise buy.</summary>
    public void MoveIdle(long[] levels) =>
        Move(
            levels,
            canGive: site => ChanceOfLoss(site) < LeastUsefulChance,
            canTake: site => ChanceOfNeed(site) >= LeastUsefulChance
        );

    /// <summary>Brings each site up to its level if there is enough for that, and deals out the rest.</summary>
    public void AddToLevels(long[] levels, long quantity)
    {
        var deficit = levels.Zip(_stock, (level, stock) => Math.Max(0, level - stock)).Sum();
        if (quantity < deficit)
        {
            Add(quantity);
            return;
        }

        for (var site = 0; site < sites.Count; site++)
        {
            _stock[site] = Math.Max(_stock[site], levels[site]);
        }

        Add(quantity - deficit);
    }

    /// <summary>Each spare goes where it is most likely to be needed.</summary>
    public void Add(long quantity)
    {
        var handful = sites.Count == 1 ? quantity : quantity / Handfuls / sites.Count + 1;
        for (var left = quantity; left > 0; left -= handful)
        {
            _stock[Neediest(_ => true)!.Value] += Math.Min(handful, left);
        }
    }

    /// <param name="reserves">What central stores hold beside this stock.</param>
    public PartOption ToOption(PartPosition part, long[]? reserves = null)
    {
        Service service = default;
        foreach (var (site, stock) in sites.Zip(_stock))
        {
            service += new Service(
                site.Shortages.At(stock),
                site.DemandPerDay * site.Unfilled.At(stock),
                Math.Min(1, part.Criticality) * site.Backorders.At(stock)
            );
        }

        long[] held = [.. _stock.Select((stock, site) => stock + (reserves?[site] ?? 0))];
        return new PartOption(part, held, service, Enumerable.Range(0, sites.Count).Max(ChanceOfNeed));
    }

    /// <summary>A site keeps its level, and passes nothing on that it got.</summary>
    private void Move(long[] levels, Func<int, bool> canGive, Func<int, bool> canTake)
    {
        long SurplusAt(int site) => _stock[site] > start[site] ? 0 : _stock[site] - levels[site];

        var handful = Math.Max(0, levels.Sum()) / Handfuls / sites.Count + 1;
        while (Neediest(site => canTake(site) && _stock[site] >= start[site]) is { } to)
        {
            var donors = Enumerable
                .Range(0, sites.Count)
                .Where(site => site != to && SurplusAt(site) > 0 && canGive(site));
            var best = donors
                .OrderBy(ChanceOfLoss)
                .ThenByDescending(site => sites[site].OnHand > 0)
                .ThenByDescending(SurplusAt);
            if (best.Cast<int?>().FirstOrDefault() is not { } from)
            {
                return;
            }

            // A backorder may be far larger than any level.
            var deficit = levels[to] - _stock[to];
            var wanted = deficit > 0 ? Math.Min(deficit, Math.Max(handful, deficit / Handfuls)) : handful;
            var quantity = Math.Min(wanted, SurplusAt(from));
            _stock[from] -= quantity;
            _stock[to] += quantity;
        }
    }

    /// <summary>Where the chances are equal, the site whose stock lasts the fewest days.</summary>
    private int? Neediest(Func<int, bool> isCandidate)
    {
        int? neediest = null;
        for (var site = 0; site < sites.Count; site++)
        {
            if (isCandidate(site) && (neediest is not { } rival || IsNeedier(site, rival)))
            {
                neediest = site;
            }
        }

        return neediest;
    }

    private bool IsNeedier(int site, int rival)
    {
        var lead = ChanceOfNeed(site) - ChanceOfNeed(rival);
        return lead == 0 ? DaysOfStock(site) < DaysOfStock(rival) : lead > 0;
    }

    private double DaysOfStock(int site) => (_stock[site] + 1) / sites[site].DemandPerDay;

    private double ChanceOfNeed(int site) => sites[site].Shortages.FallAt(_stock[site]);

    private double ChanceOfLoss(int site) => sites[site].Shortages.FallAt(_stock[site] - 1);
}
