using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.UnitTests.Planning;

/// <summary>Budgets and targets over several parts with known demand.</summary>
public class PlannerTests
{
    private static readonly PoissonPart Pump = new(Make.Component("pump") with { UnitCost = 100 }, Mean: 12, OnHand: 5);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 25)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_budget_buys_as_well_as_exhaustive_search(int seed)
    {
        var random = new Random(seed);
        var parts = Generate(4, part => PoissonPart.Draw($"part-{part}", random));
        var budget = random.NextDouble() * Plan(new PlanAim(), parts).Planned.Cost;

        var plan = Plan(new PlanAim(budget), parts);

        var shortages = parts.Sum(part => part.WeightedShortage(Ordered(plan, part)));
        Assert.Equal(ExhaustiveSearch.FewestShortages(parts, budget), shortages, 1e-3);
        Assert.InRange(plan.Planned.Cost, 0, budget);
        Assert.All(parts, part => Assert.Contains((int)Ordered(plan, part), part.Orders()));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_fill_rate_costs_what_exhaustive_search_finds(int seed)
    {
        var random = new Random(seed);
        var parts = Generate(4, part => PoissonPart.Draw($"part-{part}", random));
        var target = 0.8 + 0.19 * random.NextDouble();

        var plan = Plan(new PlanAim(FillRate: target), parts);

        Assert.Equal(ExhaustiveSearch.LeastCost(parts, target), plan.Planned.Cost);
        Assert.InRange(plan.Planned.FillRate!.Value, target, 1);
    }

    [Theory]
    [InlineData(null, null, 13)]
    [InlineData(6, null, 18)]
    [InlineData(null, 20, 20)]
    [InlineData(6, 20, 24)]
    public void With_no_aim_a_part_reaches_its_level_in_an_order_that_can_be_placed(int? pack, int? least, int order)
    {
        var plan = Plan(new PlanAim(), Pump with { Terms = Pump.Terms with { PackSize = pack, MinOrder = least } });

        // Poisson(12) has its 95% point at 18.
        Assert.Equal(order, Assert.Single(plan.Items).OrderQuantity);
        Assert.Equal(100 * order, plan.Planned.Cost);
    }

    [Fact]
    public void Availability_is_the_share_of_vehicles_that_no_backorder_falls_on()
    {
        // From SciPy: a stock of 14 leaves 0.160796 backorders, and so 99.839% of 100 vehicles.
        var plan = Plan(new PlanAim(Availability: 0.998), Pump);

        Assert.Equal(14 - 5, Ordered(plan, Pump));
        Assert.Equal(Math.Exp(-0.160796 / 100), plan.Planned.Availability!.Value, 1e-6);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.0)]
    public void A_part_with_no_price_is_listed_apart_and_never_free(double? price)
    {
        var seal = Pump with { Terms = Make.Component("seal") with { UnitCost = price } };

        var plan = Plan(new PlanAim(Budget: 300), Pump, seal);

        Assert.Equal("pump", Assert.Single(plan.Items).Component);
        Assert.True(plan.Unpriced is [{ Component: "seal", OrderQuantity: 13, Cost: null }]);
        Assert.True(plan.AtRisk is [{ Component: "pump", BelowLevel: 10 }]);
        Assert.Contains(plan.Warnings, warning => warning.EndsWith("unitCost: seal.", StringComparison.Ordinal));
    }

    [Fact]
    public void Orders_are_grouped_by_supplier()
    {
        PoissonPart From(string? supplier, string name) =>
            Pump with
            {
                Terms = Pump.Terms with { Component = name, Supplier = supplier },
            };

        var plan = Plan(new PlanAim(), From("Zed", "a"), From(null, "b"), From("Acme", "c"), From("Zed", "d"));

        Assert.Equal(["c", "a", "d", "b"], plan.Items.Select(item => item.Component));
        Assert.Equal([new("Acme", 1, 1300), new("Zed", 2, 2600), new(null, 1, 1300)], plan.Suppliers);
    }

    [Fact]
    public void The_curve_rises_from_todays_stock_and_passes_above_95_percent_of_everything()
    {
        var random = new Random(1);
        var parts = Generate(100, part => PoissonPart.Draw($"part-{part}", random));

        var plan = Plan(new PlanAim(), parts);

        Assert.Equal(plan.Today, plan.Curve[0]);
        Assert.Equal(plan.Curve.OrderBy(point => point.Cost), plan.Curve.OrderBy(point => point.Availability));
        var noDearer = plan.Curve.Last(point => point.Cost <= plan.AtServiceLevels.Cost);
        Assert.True(noDearer.Availability > plan.AtServiceLevels.Availability);
    }

    [Fact]
    public void A_fill_rate_that_cheap_parts_can_meet_still_buys_the_dear_spares_that_are_owed()
    {
        var gearbox = new PoissonPart(Make.Component("gearbox") with { UnitCost = 9000 }, Mean: 0.2, OnHand: -2);

        var plan = Plan(new PlanAim(FillRate: 0.9), Pump, gearbox);

        Assert.Equal(2, Ordered(plan, gearbox));
    }

    [Fact]
    public void A_target_beyond_the_budget_is_priced_and_the_budget_holds()
    {
        var plan = Plan(new PlanAim(Budget: 250, Availability: 0.998), Pump);

        Assert.Equal(200, plan.Planned.Cost);
        Assert.StartsWith("The target would cost 900", plan.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void An_aim_that_makes_no_sense_is_refused()
    {
        Refused("budget must be 0 or more", () => Plan(new PlanAim(Budget: double.NaN), Pump));
        Refused("below 1", () => Plan(new PlanAim(FillRate: 98), Pump));
        Refused("not for both", () => Plan(new PlanAim(FillRate: 0.9, Availability: 0.9), Pump));
        Refused("out of reach", () => Plan(new PlanAim(FillRate: 1 - 1e-12), Pump));
        Refused("a forecast and a unitCost", () => Plan(new PlanAim(FillRate: 0.9)));
    }

    [Fact]
    public void The_contracts_band_is_wider_where_the_parts_doubts_move_together()
    {
        var part = Pump.Position() with { Years = [new YearOfCost(Mean: 100, OwnVariance: 100, SharedSd: 20)] };

        var cost = ContractCost.Of([part, part])!.Years[0].Cost;

        // SciPy's gamma with a mean of 200, and variances of 200 + 40² and 200 + 2 × 20².
        Near(135.692, cost.Lower, 0.001);
        Near(274.516, cost.Upper, 0.001);
        Near(254.699, cost.UpperIfIndependent, 0.001);
    }

    private static PurchasePlan Plan(PlanAim aim, params PoissonPart[] parts) =>
        new Planner(parts.Select(part => part.Position())).Plan(aim);

    private static long Ordered(PurchasePlan plan, PoissonPart part) =>
        plan.Items.SingleOrDefault(item => item.Component == part.Terms.Component)?.OrderQuantity ?? 0;
}
