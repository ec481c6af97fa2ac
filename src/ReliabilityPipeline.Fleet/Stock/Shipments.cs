using ReliabilityPipeline.Contracts.Events;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>The transfers and deliveries that take a part's sites from today's stock to an option's.</summary>
/// <remarks>
/// Only spares on hand are moved now. Those that a site can spare once its orders have come are not bought again, and
/// a later plan moves them.
/// </remarks>
internal sealed class Shipments
{
    private readonly IReadOnlyList<Site> _sites;

    /// <summary>By site, what it is still to get; negative for what it can still spare.</summary>
    private readonly long[] _wanted;

    /// <summary>By site, the spares on hand beyond those for its own demand.</summary>
    private readonly long[] _free;

    private readonly long[] _received;
    private readonly Dictionary<(int From, int To), long> _moved = [];

    public Shipments(PartOption option)
    {
        _sites = option.Part.Sites;
        _wanted = [.. option.Stock.Zip(_sites, (stock, site) => stock - site.Stock)];
        _free =
        [
            .. option.Stock.Zip(_sites, (stock, site) =>
                (site.OnHand ?? 0) - Math.Clamp(stock, 0, site.Level - site.Reserve)
            ),
        ];
        _received = new long[_sites.Count];

        // A central store sends what its depots lack even from below its level, as that is what it is for.
        Move((from, to) => _sites[from].IsCentre && _sites[to].SuppliedBy == _sites[from].Depot ? _free[from] : 0);
        Move((from, _) => Math.Min(_free[from], -_wanted[from]));
        Bought = Deliveries();
    }

    /// <summary>By site, its share of the order.</summary>
    public long[] Bought { get; }

    /// <summary>Whether some site is to get spares that another still awaits.</summary>
    public bool HasTransfersToFollow { get; private set; }

    public List<StockTransfer> Transfers =>
        [
            .. _moved
                .OrderBy(move => move.Key)
                .Select(move => new StockTransfer(_sites[move.Key.From].Depot, _sites[move.Key.To].Depot, move.Value)),
        ];

    /// <summary>Too few spares go to the sites that are most likely to need them.</summary>
    private void Move(Func<int, int, long> mayGive)
    {
        var all = Enumerable.Range(0, _sites.Count).ToList();
        var handful = _wanted.Sum(wanted => Math.Max(0, wanted)) / SpareAllocation.Handfuls + 1;
        var takers = all.FindAll(site => _wanted[site] > 0 && !_sites[site].IsCentre);
        while (takers.Count > 0)
        {
            var to = takers.MaxBy(site => _sites[site].Shortages.FallAt(_sites[site].Stock + _received[site]));

            // A donor that has begun goes on, which keeps the transfers few.
            var from = all.MaxBy(site => (mayGive(site, to) > 0, _moved.ContainsKey((site, to)), mayGive(site, to)));
            var quantity = Math.Min(Math.Min(handful, _wanted[to]), mayGive(from, to));
            if (quantity <= 0)
            {
                takers.Remove(to);
                continue;
            }

            _free[from] -= quantity;
            _wanted[from] += quantity;
            _wanted[to] -= quantity;
            _received[to] += quantity;
            _moved[(from, to)] = _moved.GetValueOrDefault((from, to)) + quantity;
        }
    }

    /// <summary>A central store buys for its depots.</summary>
    private long[] Deliveries()
    {
        var bought = new long[_sites.Count];
        foreach (var (index, site) in _sites.Index())
        {
            var buyer = site.SuppliedBy is null
                ? index
                : _sites.Index().First(centre => centre.Item.Depot == site.SuppliedBy).Index;
            bought[buyer] += _wanted[index];
        }

        var toSpare = -bought.Sum(wanted => Math.Min(0, wanted));
        for (var site = 0; site < bought.Length; site++)
        {
            var covered = Math.Clamp(bought[site], 0, toSpare);
            HasTransfersToFollow |= covered > 0 && !_sites[site].IsCentre;
            toSpare -= covered;
            bought[site] = Math.Max(0, bought[site] - covered);
        }

        return bought;
    }
}
