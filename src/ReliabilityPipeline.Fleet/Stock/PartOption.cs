namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>What a stock leaves wanting. Each figure adds up over sites and parts.</summary>
/// <param name="Shortages">The spares expected to be missing by the horizon.</param>
/// <param name="UnfilledPerDay">The demand that finds the shelf empty.</param>
/// <param name="Stoppages">The average number of missing spares that keep a vehicle waiting.</param>
internal readonly record struct Service(double Shortages, double UnfilledPerDay, double Stoppages)
{
    public static Service operator +(Service first, Service second) =>
        new(
            first.Shortages + second.Shortages,
            first.UnfilledPerDay + second.UnfilledPerDay,
            first.Stoppages + second.Stoppages
        );

    public static Service operator -(Service first, Service second) =>
        first + new Service(-second.Shortages, -second.UnfilledPerDay, -second.Stoppages);
}

/// <summary>One order that could be placed for a part, and what comes of it.</summary>
/// <param name="Stock">By site, once the order and the transfers have arrived.</param>
/// <param name="ChanceOfRunningOut">At the site where it is highest.</param>
internal sealed record PartOption(PartPosition Part, long[] Stock, Service Service, double ChanceOfRunningOut)
{
    public long Quantity { get; } = Stock.Sum() - Part.Stock;

    public double Cost => Quantity * (Part.Price ?? double.NaN);

    /// <summary>Whether it covers the backorders and the parts that await a spare.</summary>
    public bool SettlesWhatIsOwed => Stock.Sum() >= Part.Sites.Sum(site => (long)site.AwaitingSpare);

    /// <summary>The spares that it lacks of the service level. A central store and its depots count as one.</summary>
    public long Deficit =>
        Part
            .Sites.Zip(Stock)
            .GroupBy(held => held.First.SuppliedBy ?? held.First.Depot)
            .Sum(together => Math.Max(0, together.Sum(held => held.First.Level - held.Second)));
}

/// <summary>The orders worth weighing for one part. Each is worked out when it is first asked for.</summary>
internal sealed class PartOptions(PartPosition part)
{
    /// <summary>Large orders are weighed in steps of this share, which keeps them few.</summary>
    private const double FinestStep = 0.005;

    private readonly IStockModel _model = IStockModel.Of(part);

    public PartPosition Part => part;

    /// <summary>With nothing moved or bought.</summary>
    public PartOption Today => field ??= _model.Holding([.. part.Sites.Select(site => site.Stock)]);

    /// <summary>The smallest order that brings every site to its service level, or to its override.</summary>
    public PartOption AtLevels => field ??= Reaching(site => site.Override ?? site.Level);

    /// <summary>The one action: the smallest order that brings every site to the level in force.</summary>
    public PartOption InForce =>
        field ??= part.Sites.All(site => site.Aimed is null) ? AtLevels : Reaching(site => site.LevelInForce);

    /// <summary>From none to the largest that is of use.</summary>
    public List<PartOption> Orders => field ??= [.. _model.BestUses(Quantities())];

    /// <summary>An order that a planner has chosen.</summary>
    public PartOption Ordering(long quantity) =>
        _model.Toward([.. part.Sites.Select(site => site.LevelInForce)], quantity);

    private PartOption Reaching(Func<Site, long> levelOf)
    {
        long[] levels = [.. part.Sites.Select(levelOf)];
        return _model.Toward(levels, part.CanBeOrdered ? part.Orderable(levels.Sum() - part.Stock) : 0);
    }

    private IEnumerable<long> Quantities()
    {
        long quantity = 0;
        yield return quantity;
        while (part.CanBeOrdered)
        {
            quantity = part.Orderable(quantity + Math.Max(1, (long)(FinestStep * quantity)));
            yield return quantity;
        }
    }
}
