namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>Sorts the decisions on all parts into the lists that a planner reads.</summary>
/// <param name="decisions">Within the priced and the unpriced parts, in order of their names.</param>
internal sealed class PlanLists(IReadOnlyList<Decision> decisions)
{
    private IEnumerable<Decision> Priced => decisions.Where(decision => decision.Part.Price is not null);

    /// <summary>Parts with no supplier come last.</summary>
    private IEnumerable<Decision> Orders =>
        Priced
            .Where(decision => decision.Order.Quantity > 0)
            .OrderBy(decision => decision.Part.Terms.Supplier is null)
            .ThenBy(decision => decision.Part.Terms.Supplier, StringComparer.Ordinal);

    public List<PlanItem> Items() => [.. Orders.Select(decision => decision.ToItem())];

    public List<SupplierTotal> Suppliers() =>
        [
            .. Orders
                .GroupBy(decision => decision.Part.Terms.Supplier, decision => decision.Order.Cost)
                .Select(costs => new SupplierTotal(costs.Key, costs.Count(), costs.Sum())),
        ];

    public List<Transfer> Transfers() =>
        [.. decisions.SelectMany(decision => decision.Transfers).OrderByDescending(transfer => transfer.RiskBefore)];

    public List<PlanItem> Unpriced() =>
        [
            .. decisions
                .Where(decision => decision.Part.Price is null && decision.Order.Quantity > 0)
                .Select(decision => decision.ToItem()),
        ];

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
        [
            .. decisions
                .Select(decision => decision.ToLastTimeBuy())
                .OfType<LastTimeBuy>()
                .OrderBy(buy => buy.LastOrderAt),
        ];

    public List<ExcessStock> Excess()
    {
        var excess = new List<ExcessStock>();
        foreach (var decision in decisions)
        {
            if (decision.OnHand - decision.Part.WorthKeeping is > 0 and var quantity)
            {
                var value = quantity * decision.Part.Price;
                excess.Add(new ExcessStock(decision.Part.Component, decision.OnHand!.Value, quantity, value));
            }
        }

        return [.. excess.OrderByDescending(stock => stock.Value)];
    }
}
