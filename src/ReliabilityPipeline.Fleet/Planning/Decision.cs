namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>The order that a plan places for one part, which may be for nothing.</summary>
/// <param name="IsOptimised">It was weighed against the other parts, and not set by the part's own level.</param>
internal sealed record Decision(PartOptions Options, PartOption Order, bool IsOptimised)
{
    public PartPosition Part => Options.Part;

    public List<Transfer> Transfers => IsOptimised ? Options.Transfers : Options.TransfersToLevels;

    /// <summary>Null without a count.</summary>
    public long? OnHand =>
        Part.Sites.Any(site => site.OnHand is not null) ? Part.Sites.Sum(site => (long)(site.OnHand ?? 0)) : null;

    public PlanItem ToItem()
    {
        var deliveries = Part.Sites.Zip(Order.Bought, (site, quantity) => new Delivery(site.Depot, quantity));
        var isByDepot = Part.Sites.Any(site => site.Depot is not null);
        return new PlanItem
        {
            Component = Part.Component,
            Supplier = Part.Terms.Supplier,
            OrderQuantity = Order.Quantity,
            UnitCost = Part.Price,
            Cost = Order.Quantity * Part.Price,
            OnHand = OnHand,
            OnOrder = Part.Sites.Sum(site => (long)site.OnOrder),
            RiskBefore = Options.Today.ChanceOfRunningOut,
            RiskAfter = Order.ChanceOfRunningOut,
            ExpectedShortages = Order.Service.Shortages,
            Reason = $"{string.Join("; ", Reasons())}.",
            Depots = isByDepot ? [.. deliveries.Where(delivery => delivery.OrderQuantity > 0)] : [],
        };
    }

    /// <summary>Null unless the part has a last order date.</summary>
    public LastTimeBuy? ToLastTimeBuy()
    {
        if (Part.RestOfLife is not { } life)
        {
            return null;
        }

        var quantity = life.Ordering == Ordering.Open ? Part.Orderable(life.Level - life.Stock) : Order.Quantity;
        var stock = life.Stock + quantity;

        // E(s − N)⁺ = s − E N + E(N − s)⁺, and below the first point the whole mean need is short.
        var meanNeed = life.Shortages.First + life.Shortages.At(life.Shortages.First);
        var leftover = Math.Max(0, stock - meanNeed + life.Shortages.At(stock));
        return new LastTimeBuy(
            Part.Component,
            Part.Terms.LastOrderAt!.Value,
            life.Ordering,
            life.Until,
            quantity,
            quantity * Part.Price,
            life.Shortages.FallAt(stock),
            leftover
        );
    }

    private IEnumerable<string> Reasons()
    {
        yield return MainReason();

        if (Part.Terms.MinOrder > 1 && Order.Quantity == Part.Orderable(1))
        {
            yield return $"the minimum order is {Part.Terms.MinOrder}";
        }

        if (Part.Terms.PackSize > 1)
        {
            yield return $"in packs of {Part.Terms.PackSize}";
        }

        if (Part.Terms.Repairable is { Share: > 0 })
        {
            yield return $"allows for repairs, with about {Part.Sites.Sum(site => site.FromRepair):0} due back";
        }

        if (Part.Sites.Any(site => site.OnHand is null))
        {
            yield return OnHand is null ? "no stock count" : "not every depot has a count";
        }
    }

    private string MainReason()
    {
        if (Part.IsLastTimeBuy)
        {
            return $"Last-time buy for the demand until {Part.RestOfLife!.Until:yyyy-MM-dd}";
        }

        if (!IsOptimised)
        {
            var whose = Part.Sites.Count > 1 ? "the depots' levels, which add up to" : "its level of";
            return $"Reaches {whose} {Part.Sites.Sum(site => (long)site.Level):#,0}";
        }

        var avoided = Options.Orders[0].Service.Shortages - Order.Service.Shortages;
        var amount = avoided >= 1 ? $"{avoided:#,0.0}" : $"{avoided:G2}";
        var weight = Part.Criticality == 1 ? "" : $" of criticality {Part.Criticality:0.###}";
        return $"Avoids {amount} expected shortages{weight}";
    }
}
