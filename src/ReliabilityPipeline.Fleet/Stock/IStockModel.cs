namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>How one part's spares are best spread over its sites, and the service that they then give.</summary>
internal interface IStockModel
{
    /// <summary>With this stock at each site.</summary>
    PartOption Holding(long[] stock);

    /// <summary>With an order of this size, and every site brought as near to its level as that allows.</summary>
    PartOption Toward(long[] levels, long quantity);

    /// <summary>The best use of each of these orders, until a larger one is of no more use.</summary>
    /// <param name="quantities">Rising from 0.</param>
    IEnumerable<PartOption> BestUses(IEnumerable<long> quantities);

    /// <summary>The best levels with this sum.</summary>
    long[] Spread(long total);

    static IStockModel Of(PartPosition part) => part.HasEchelons ? new TwoEchelons(part) : new OneEchelon(part);
}

/// <summary>Each site buys for itself, and gives the others what it has beyond its level.</summary>
internal sealed class OneEchelon(PartPosition part) : IStockModel
{
    public PartOption Holding(long[] stock) => new SpareAllocation(part.Sites, stock).ToOption(part);

    public PartOption Toward(long[] levels, long quantity)
    {
        var allocation = FromToday();
        allocation.MoveSurplus(levels);
        allocation.AddToLevels(levels, quantity);
        return allocation.ToOption(part);
    }

    public IEnumerable<PartOption> BestUses(IEnumerable<long> quantities)
    {
        long[] levels = [.. part.Sites.Select(site => (long)site.Level)];
        var allocation = FromToday();
        allocation.MoveSurplus(levels);
        allocation.MoveIdle(levels);

        long added = 0;
        foreach (var quantity in quantities)
        {
            allocation.Add(quantity - added);
            added = quantity;
            yield return allocation.ToOption(part);
            if (!allocation.WantsMore)
            {
                yield break;
            }
        }
    }

    public long[] Spread(long total)
    {
        var allocation = new SpareAllocation(part.Sites, new long[part.Sites.Count]);
        allocation.Add(total);
        return [.. allocation.Stock];
    }

    private SpareAllocation FromToday() => new(part.Sites, [.. part.Sites.Select(site => site.Stock)]);
}
