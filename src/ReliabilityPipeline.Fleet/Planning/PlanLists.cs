using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>Sorts the decisions on all parts into the lists that a planner reads.</summary>
/// <param name="decisions">Within the priced and the unpriced parts, in order of their names.</param>
/// <param name="advised">By component, the quantities in place of which the planner has set others.</param>
internal sealed class PlanLists(IReadOnlyList<Decision> decisions, IReadOnlyDictionary<string, long> advised)
{
    private IEnumerable<Decision> Priced => decisions.Where(decision => decision.Part.Price is not null);

    /// <summary>Parts with no supplier come last.</summary>
    private IEnumerable<Decision> Orders =>
        Priced
            .Where(decision => decision.Order.Quantity > 0)
            .OrderBy(decision => decision.Part.Terms.Supplier is null)
            .ThenBy(decision => decision.Part.Terms.Supplier, StringComparer.Ordinal);

    public List<PlanItem> Items() => [.. Orders.Select(ItemOf)];

    public List<SupplierTotal> Suppliers() =>
        [
            .. Orders
                .GroupBy(decision => decision.Part.Terms.Supplier, decision => decision.Order.Cost)
                .Select(costs => new SupplierTotal(costs.Key, costs.Count(), costs.Sum())),
        ];

    public List<Transfer> Transfers() =>
        [.. decisions.SelectMany(TransfersOf).OrderByDescending(transfer => transfer.RiskBefore)];

    public List<PlanItem> Struck() =>
        [.. decisions.Where(decision => decision is { Basis: OrderBasis.Edit, Order.Quantity: 0 }).Select(ItemOf)];

    /// <summary>The most valuable first.</summary>
    public static List<PartOnOrder> OnOrder(IEnumerable<PartPosition> parts)
    {
        var onOrder = new List<PartOnOrder>();
        foreach (var part in parts)
        {
            var orders = part
                .OpenOrders.Where(order => order is { From: null, State: not OrderState.GivenUp })
                .ToList();
            if (orders.Count > 0)
            {
                var quantity = orders.Sum(order => order.Quantity);
                var late = orders.Where(order => order.State == OrderState.Late).Sum(order => order.Quantity);
                onOrder.Add(new PartOnOrder(part.Component, quantity, quantity * part.Price, orders[0].DueAt, late));
            }
        }

        return [.. onOrder.OrderByDescending(part => part.Value)];
    }

    public List<PlanItem> Unpriced() =>
        [.. decisions.Where(decision => decision.Part.Price is null && decision.Order.Quantity > 0).Select(ItemOf)];

    public List<PartBelowLevel> AtRisk() =>
        [
            .. Priced
                .Select(decision => decision.Order)
                .Where(order => order.Deficit > 0)
                .OrderByDescending(order => order.Part.Criticality * order.Service.Shortages)
                .Select(order => new PartBelowLevel(
                    order.Part.Component,
                    order.Deficit,
                    order.ChanceOfRunningOut,
                    order.Service.Shortages
                )),
        ];

    public List<LastTimeBuy> LastTimeBuys() =>
        [.. decisions.Select(LastTimeBuyOf).OfType<LastTimeBuy>().OrderBy(buy => buy.LastOrderAt)];

    public List<ExcessStock> Excess()
    {
        var excess = new List<ExcessStock>();
        foreach (var decision in decisions)
        {
            if (decision.Part.OnHand - decision.Part.WorthKeeping is > 0 and var quantity)
            {
                var value = quantity * decision.Part.Price;
                excess.Add(new ExcessStock(decision.Part.Component, decision.Part.OnHand!.Value, quantity, value));
            }
        }

        return [.. excess.OrderByDescending(stock => stock.Value)];
    }

    private static IEnumerable<Transfer> TransfersOf(Decision decision)
    {
        foreach (var (from, to, quantity) in decision.Shipments.Transfers)
        {
            var site = decision.Part.Sites.First(site => site.Depot == to);
            yield return new Transfer(
                decision.Part.Component,
                from,
                to,
                quantity,
                site.Risk ?? site.Shortages.FallAt(site.Stock)
            );
        }
    }

    private PlanItem ItemOf(Decision decision)
    {
        var (part, order) = (decision.Part, decision.Order);
        var deliveries = part.Sites.Zip(decision.Shipments.Bought, (site, quantity) =>
            new Delivery(site.Depot, quantity)
        );
        var isByDepot = part.Sites.Any(site => site.Depot is not null);

        return new PlanItem
        {
            Component = part.Component,
            Supplier = part.Terms.Supplier,
            OrderQuantity = order.Quantity,
            Advised = advised.TryGetValue(part.Component, out var quantity) ? quantity : null,
            UnitCost = part.UnitCost,
            Currency = part.Terms.Currency ?? part.StoreCurrency,
            Cost = order.Quantity * part.Price,
            Unit = part.Terms.Unit,
            Packs = PacksOf(order.Quantity, part.Terms),
            LeadTimeDays = part.Terms.LeadTimeDays,
            OnHand = part.OnHand,
            OnOrder = part.OnOrder,
            RiskBefore = decision.Risk,
            RiskAfter = Math.Min(decision.Risk, order.ChanceOfRunningOut),
            ExpectedShortages = order.Service.Shortages,
            Reason = decision.Reason,
            Depots = isByDepot ? [.. deliveries.Where(delivery => delivery.OrderQuantity > 0)] : [],
        };
    }

    private static string? PacksOf(long quantity, ComponentRecord terms)
    {
        var size = terms.PackSize ?? 1;
        return terms.PurchaseUnit is { } pack
            ? $"{(double)quantity / size:0.###} {pack} of {size} {terms.Unit}".TrimEnd()
            : null;
    }

    /// <summary>Null unless the part has a last order date.</summary>
    private static LastTimeBuy? LastTimeBuyOf(Decision decision)
    {
        var part = decision.Part;
        if (part.RestOfLife is not { } life)
        {
            return null;
        }

        var quantity =
            life.Ordering == Ordering.Open ? part.Orderable(life.Level - life.Stock) : decision.Order.Quantity;
        var stock = life.Stock + quantity;

        // E(s − N)⁺ = s − E N + E(N − s)⁺, and below the first point the whole mean need is short.
        var meanNeed = life.Shortages.First + life.Shortages.At(life.Shortages.First);
        var leftover = Math.Max(0, stock - meanNeed + life.Shortages.At(stock));

        return new LastTimeBuy(
            part.Component,
            part.Terms.LastOrderAt!.Value,
            life.Ordering,
            life.Until,
            quantity,
            quantity * part.Price,
            life.Shortages.FallAt(stock),
            leftover
        );
    }
}
