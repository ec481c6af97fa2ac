namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>What set the size of an order.</summary>
internal enum OrderBasis
{
    /// <summary>The levels in force.</summary>
    Levels,

    /// <summary>An aim that weighed it against the other parts.</summary>
    Aim,

    /// <summary>A planner's edit of the plan.</summary>
    Edit,
}

/// <summary>What is to be done about one part: an order, which may be for nothing, and the transfers before it.</summary>
/// <remarks>
/// <see cref="InForce"/> is the one action. The level, its event, its alert, its page and the plan that is asked for no
/// aim of its own all show it, and none works out another.
/// </remarks>
internal sealed record Decision(PartOptions Options, PartOption Order, OrderBasis Basis)
{
    public PartPosition Part => Options.Part;

    public Shipments Shipments => field ??= new Shipments(Order);

    /// <summary>Of running out if nothing is done.</summary>
    public double Risk => Part.Risk ?? Options.Today.ChanceOfRunningOut;

    public string Reason => $"{string.Join("; ", Reasons())}.";

    public static Decision InForce(PartOptions options)
    {
        var followsAim = options.Part.Sites.Any(site => site.Aimed is not null);
        return new Decision(options, options.InForce, followsAim ? OrderBasis.Aim : OrderBasis.Levels);
    }

    private IEnumerable<string> Reasons()
    {
        yield return MainReason();

        var isRounded = Order.Quantity > 0 && Basis != OrderBasis.Edit;
        if (isRounded && Part.Terms.MinOrder > 1 && Order.Quantity == Part.Orderable(1))
        {
            yield return $"the minimum order is {Part.Terms.MinOrder}";
        }

        if (isRounded && Part.Terms.PackSize > 1)
        {
            yield return $"in packs of {Part.Terms.PackSize}";
        }

        if (Part.Terms.Repairable is { Share: > 0 })
        {
            yield return $"allows for repairs, with about {Part.Sites.Sum(site => site.FromRepair):0} due back";
        }

        if (Shipments.HasTransfersToFollow)
        {
            yield return "spares that are on order are to be shared out when they come";
        }

        if (Order.Quantity > 0 && Part.DueLater > 0)
        {
            yield return $"{Part.DueLater:#,0} more are due too late to count, unless they can be brought forward";
        }

        if (Part.Sites.Any(site => site.OnHand is null && site.DemandPerDay > 0))
        {
            yield return Part.OnHand is null ? "no stock count" : "not every depot has a count";
        }
    }

    private string MainReason()
    {
        if (Basis == OrderBasis.Edit)
        {
            return "Set by the planner";
        }

        if (!Part.CanBeOrdered)
        {
            return $"Cannot be ordered since {Part.Terms.LastOrderAt:yyyy-MM-dd}";
        }

        if (Part.IsLastTimeBuy && Part.Overrides.Count == 0)
        {
            return $"Last-time buy for the demand until {Part.RestOfLife!.Until:yyyy-MM-dd}";
        }

        return Basis == OrderBasis.Aim ? ByAim() : ByLevels();
    }

    private string ByLevels()
    {
        var verb = Order.Quantity > 0 || Shipments.Transfers.Count > 0 ? "Reaches" : "Stock and orders cover";
        var whose = (Part.Overrides.Count > 0, Part.Sites.Count > 1) switch
        {
            (true, true) => "the levels with the planner's override, which add up to",
            (true, false) => "the planner's level of",
            (false, true) when Part.HasEchelons => "the levels of the central store and its depots, which add up to",
            (false, true) => "the depots' levels, which add up to",
            (false, false) => "its level of",
        };

        return $"{verb} {whose} {Part.Sites.Sum(site => site.LevelInForce):#,0}";
    }

    private string ByAim()
    {
        if (Order.Quantity == 0)
        {
            return Order.Deficit > 0
                ? "Left below its service level, as the aim is met better with other parts"
                : "The aim needs no more of it";
        }

        var avoided = Options.Ordering(0).Service.Shortages - Order.Service.Shortages;
        var amount = avoided >= 1 ? $"{avoided:#,0.0}" : $"{Math.Max(0, avoided):0.####}";
        var weight = Part.Criticality == 1 ? "" : $" of criticality {Part.Criticality:0.###}";
        return $"Avoids {amount} expected shortages{weight}";
    }
}
