namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>Where one part's spares stand, as they are moved between its sites and added to them.</summary>
internal sealed class SpareAllocation(PartPosition part)
{
    /// <summary>A spare that is less likely to be needed is not worth buying or moving.</summary>
    public const double LeastUsefulChance = 1e-4;

    /// <summary>A large number of spares is dealt out in about this many handfuls.</summary>
    private const int Handfuls = 100;

    private readonly IReadOnlyList<Site> _sites = part.Sites;
    private readonly long[] _stock = [.. part.Sites.Select(site => site.Stock)];
    private readonly long[] _bought = new long[part.Sites.Count];
    private readonly Dictionary<Route, long> _moved = [];

    /// <summary>Whether another spare would be of use anywhere.</summary>
    public bool WantsMore => ChanceOfNeed(Neediest(_ => true)!.Value) >= LeastUsefulChance;

    /// <summary>The spares that the sites lack of their levels.</summary>
    public long Deficit => Enumerable.Range(0, _sites.Count).Sum(DeficitAt);

    /// <summary>Moves spares that a site has on hand above its level to sites that are below theirs.</summary>
    public void MoveSurplus() => Move(canGive: _ => true, canTake: site => DeficitAt(site) > 0);

    /// <summary>Moves spares that are of no use where they lie to any site that would otherwise buy.</summary>
    public void MoveIdle() =>
        Move(
            canGive: site => ChanceOfLoss(site) < LeastUsefulChance,
            canTake: site => ChanceOfNeed(site) >= LeastUsefulChance
        );

    /// <summary>Brings each site up to its level, and deals out the rest.</summary>
    public void AddToLevels(long quantity)
    {
        var beyondLevels = quantity - Deficit;
        for (var site = 0; site < _sites.Count; site++)
        {
            Buy(site, DeficitAt(site));
        }

        Add(beyondLevels);
    }

    /// <summary>Each spare goes where it is most likely to be needed.</summary>
    public void Add(long quantity)
    {
        var handful = _sites.Count == 1 ? quantity : quantity / Handfuls + 1;
        for (var left = quantity; left > 0; left -= handful)
        {
            Buy(Neediest(_ => true)!.Value, Math.Min(handful, left));
        }
    }

    public PartOption ToOption()
    {
        Service service = default;
        for (var index = 0; index < _sites.Count; index++)
        {
            var site = _sites[index];
            service += new Service(
                site.Shortages.At(_stock[index]),
                site.DemandPerDay * site.Unfilled.At(_stock[index]),
                Math.Min(1, part.Criticality) * site.Backorders.At(_stock[index])
            );
        }

        return new PartOption(part, _bought.Sum(), service, [.. _bought], [.. _stock]);
    }

    public List<Transfer> Transfers() =>
        [
            .. _moved.Select(move => new Transfer(
                part.Component,
                _sites[move.Key.From].Depot,
                _sites[move.Key.To].Depot,
                move.Value,
                _sites[move.Key.To].Shortages.FallAt(_sites[move.Key.To].Stock)
            )),
        ];

    private void Move(Func<int, bool> canGive, Func<int, bool> canTake)
    {
        var handful = _sites.Sum(site => (long)site.Level) / Handfuls / _sites.Count + 1;
        while (Neediest(site => canTake(site) && !HasGiven(site)) is { } to)
        {
            var donors = Enumerable
                .Range(0, _sites.Count)
                .Where(site => site != to && SurplusAt(site) > 0 && canGive(site));
            if (donors.OrderBy(ChanceOfLoss).ThenByDescending(SurplusAt).Cast<int?>().FirstOrDefault() is not { } from)
            {
                return;
            }

            var wanted = DeficitAt(to) > 0 ? Math.Min(DeficitAt(to), HandfulOfDeficit(to, handful)) : handful;
            var quantity = Math.Min(wanted, SurplusAt(from));
            _stock[from] -= quantity;
            _stock[to] += quantity;

            var route = new Route(from, to);
            _moved[route] = _moved.GetValueOrDefault(route) + quantity;
        }
    }

    /// <summary>A backorder may be far larger than any level.</summary>
    private long HandfulOfDeficit(int site, long handful) => Math.Max(handful, DeficitAt(site) / Handfuls);

    /// <summary>Where the chances are equal, the site whose stock lasts the fewest days.</summary>
    private int? Neediest(Func<int, bool> isCandidate)
    {
        int? neediest = null;
        for (var site = 0; site < _sites.Count; site++)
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

    private void Buy(int site, long quantity)
    {
        _stock[site] += quantity;
        _bought[site] += quantity;
    }

    private bool HasGiven(int site) => _stock[site] < _sites[site].Stock;

    private long DeficitAt(int site) => Math.Max(0, _sites[site].Level - _stock[site]);

    /// <summary>
    /// Orders may be late, so a site keeps its whole level on hand. It passes nothing on that it got.
    /// </summary>
    private long SurplusAt(int site) =>
        _stock[site] > _sites[site].Stock ? 0 : _stock[site] - _sites[site].OnOrder - _sites[site].Level;

    private double DaysOfStock(int site) => (_stock[site] + 1) / _sites[site].DemandPerDay;

    private double ChanceOfNeed(int site) => _sites[site].Shortages.FallAt(_stock[site]);

    private double ChanceOfLoss(int site) => _sites[site].Shortages.FallAt(_stock[site] - 1);

    private readonly record struct Route(int From, int To);
}
