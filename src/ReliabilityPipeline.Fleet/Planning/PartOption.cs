namespace ReliabilityPipeline.Fleet.Planning;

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
/// <param name="Bought">By site.</param>
/// <param name="Stock">By site, with the transfers and the order.</param>
internal sealed record PartOption(PartPosition Part, long Quantity, Service Service, long[] Bought, long[] Stock)
{
    public double Cost => Quantity * (Part.Price ?? double.NaN);

    /// <summary>At any site. The sites are taken as independent.</summary>
    public double ChanceOfRunningOut
    {
        get
        {
            var chancesOfEnough = Part.Sites.Zip(Stock, (site, stock) => 1 - site.Shortages.FallAt(stock));
            return 1 - chancesOfEnough.Aggregate((all, chance) => all * chance);
        }
    }

    /// <summary>Whether it covers the backorders and the parts that await a spare.</summary>
    public bool SettlesWhatIsOwed => Stock.Sum() >= Part.Sites.Sum(site => (long)site.AwaitingSpare);

    public long Deficit => Part.Sites.Zip(Stock, (site, stock) => Math.Max(0, site.Level - stock)).Sum();
}

/// <summary>The orders worth weighing for one part.</summary>
/// <param name="Today">With nothing moved or bought.</param>
/// <param name="AtLevels">The smallest order that brings every site to its level.</param>
/// <param name="Orders">From none to the largest that is of use, after <paramref name="Transfers"/>.</param>
internal sealed record PartOptions(
    PartOption Today,
    PartOption AtLevels,
    List<Transfer> TransfersToLevels,
    List<PartOption> Orders,
    List<Transfer> Transfers
)
{
    /// <summary>Large orders are weighed in steps of this share, which keeps them few.</summary>
    private const double FinestStep = 0.005;

    public PartPosition Part => Today.Part;

    public static PartOptions Of(PartPosition part)
    {
        var toLevels = new SpareAllocation(part);
        var today = toLevels.ToOption();
        toLevels.MoveSurplus();
        if (part.CanBeOrdered)
        {
            toLevels.AddToLevels(part.Orderable(toLevels.Deficit));
        }

        var placement = new SpareAllocation(part);
        placement.MoveSurplus();
        placement.MoveIdle();
        List<PartOption> orders = [placement.ToOption()];
        while (part.CanBeOrdered && placement.WantsMore)
        {
            var soFar = orders[^1].Quantity;
            var next = part.Orderable(soFar + Math.Max(1, (long)(FinestStep * soFar)));
            placement.Add(next - soFar);
            orders.Add(placement.ToOption());
        }

        return new PartOptions(today, toLevels.ToOption(), toLevels.Transfers(), orders, placement.Transfers());
    }
}
