using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Studies.Planning;

/// <summary>Plans for two to six parts with packs and minimums, against trying every combination of orders.</summary>
internal static class PlanSearchStudy
{
    private const double Allowed = 0.03;

    /// <summary>Closer than this is equal, but for the rounding of the stored curves.</summary>
    private const double Equal = 1e-4;

    public static void Run(int cases)
    {
        Markdown.Header("Aim", "Cases", "As good as the best", "Within 3%", "Worst excess");
        Report("Fewest shortages for a budget", Measure.Repeat(cases, "budget", ExcessShortages));
        Report("Least cost for a fill rate", Measure.Repeat(cases, "fill rate", ExcessCost));
    }

    private static void Report(string aim, double[] excesses) =>
        Markdown.Row(
            aim,
            excesses.Length,
            $"{excesses.Share(excess => excess <= Equal):0.0%}",
            $"{excesses.Share(excess => excess <= Allowed):0.0%}",
            $"{excesses.Max():0.00%}"
        );

    private static PoissonPart[] Parts(Random random) =>
        [.. Enumerable.Range(0, 2 + random.Next(5)).Select(part => PoissonPart.Draw($"{part}", random))];

    private static double ExcessShortages(SeededRandom random)
    {
        var parts = Parts(random);
        var planner = new Planner(parts.Select(part => part.Position()));
        var budget = random.NextDouble() * planner.Plan(new PlanAim()).Planned.Cost;

        var items = planner
            .Plan(new PlanAim(budget))
            .Items.ToDictionary(item => item.Component, item => item.OrderQuantity);
        var shortages = parts.Sum(part => part.WeightedShortage(items.GetValueOrDefault(part.Terms.Component)));
        return shortages / ExhaustiveSearch.FewestShortages(parts, budget) - 1;
    }

    private static double ExcessCost(SeededRandom random)
    {
        var parts = Parts(random);
        var fillRate = double.Lerp(0.8, 0.99, random.NextDouble());

        var cost = new Planner(parts.Select(part => part.Position()))
            .Plan(new PlanAim(FillRate: fillRate))
            .Planned.Cost;
        return cost == 0 ? 0 : cost / ExhaustiveSearch.LeastCost(parts, fillRate) - 1;
    }
}
