namespace ReliabilityPipeline.TestBed;

/// <summary>Tries every combination of orders, and shares no code with the planner.</summary>
public static class ExhaustiveSearch
{
    public static double FewestShortages(IReadOnlyList<PoissonPart> parts, double budget) =>
        Plans(parts, (part, order) => part.WeightedShortage(order))
            .Where(plan => plan.Cost <= budget)
            .Min(plan => plan.Loss);

    /// <summary>The parts must share their lead time and review period.</summary>
    public static double LeastCost(IReadOnlyList<PoissonPart> parts, double fillRate)
    {
        var demand = parts.Sum(part => part.Unfilled(-part.OnHand));
        var plans = Plans(parts, (part, order) => part.Unfilled(order));
        return plans.Where(plan => plan.Loss <= (1 - fillRate) * demand).Min(plan => plan.Cost);
    }

    private static IEnumerable<Total> Plans(IReadOnlyList<PoissonPart> parts, Func<PoissonPart, int, double> lossOf)
    {
        IEnumerable<Total> plans = [default];
        foreach (var part in parts)
        {
            var orders = part.Orders()
                .Select(order => new Total(order * part.Terms.UnitCost!.Value, lossOf(part, order)))
                .ToList();
            plans = plans.SelectMany(
                _ => orders,
                (plan, order) => new Total(plan.Cost + order.Cost, plan.Loss + order.Loss)
            );
        }

        return plans;
    }

    private readonly record struct Total(double Cost, double Loss);
}
