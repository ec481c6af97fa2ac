using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.UnitTests.Demand;
using ReliabilityPipeline.UnitTests.Fleets;

namespace ReliabilityPipeline.UnitTests.Planning;

/// <summary>
/// From records to a plan. The fleet needs Poisson(12) pumps, with a level of 18; the north's level is 6 and the
/// south's 14. Quantiles are SciPy's.
/// </summary>
public class PlanFromRecordsTests
{
    private static readonly ComponentRecord Pump = PoissonFleet.Pump with { UnitCost = 100 };

    [Fact]
    public void A_depots_surplus_is_moved_before_anything_is_bought()
    {
        var plan = Plan(Pump, Count(10, "north"), Count(3, "south"));

        Assert.True(plan.Transfers is [{ From: "north", To: "south", Quantity: 4 }]);
        Assert.Equal([new Delivery("south", 14 - 3 - 4)], Assert.Single(plan.Items).Depots);
    }

    [Fact]
    public void A_central_store_supplies_the_depots_whatever_the_budget_and_its_excess_has_a_value()
    {
        var history = PoissonFleet.History(Pump, [Count(200, "central"), Count(0, "north"), Count(3, "south")]);

        var plan = Plan(history, new PlanAim(Budget: 10_000));

        // A year's demand is Poisson(73.05), with its 95% point at 87.
        Assert.Empty(plan.Items);
        Assert.Equal(["north", "south"], plan.Transfers.Select(transfer => transfer.To).Order());
        Assert.Equal([new ExcessStock("pump", OnHand: 203, Quantity: 116, Value: 11_600)], plan.Excess);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("central")]
    public void Stock_that_is_counted_at_no_depot_with_demand_serves_the_whole_fleet(string? depot)
    {
        var item = Assert.Single(Plan(Pump, Count(5, depot)).Items);

        Assert.Equal(18 - 5, item.OrderQuantity);
        Assert.Empty(item.Depots);
    }

    [Fact]
    public void Vehicles_of_no_depot_are_stocked_for_too()
    {
        var homeless = Generate(50, number => Make.Vehicle($"x{number}", "2024-01-01"));

        var plan = Plan(Pump, [Count(6, "north"), Count(14, "south"), .. homeless]);

        Assert.Equal([new Delivery(Depot: null, 6)], Assert.Single(plan.Items).Depots);
    }

    [Fact]
    public void A_backorder_and_a_part_that_awaits_its_spare_are_bought_on_top()
    {
        var plan = Plan(Pump, Count(-2), Make.FaultCode("7", "P1", "2024-12-30"));

        Assert.Equal(18 + 2 + 1, Assert.Single(plan.Items).OrderQuantity);
    }

    [Fact]
    public void Parts_in_repair_and_those_back_since_the_count_are_not_bought_again()
    {
        var repairable = Pump with { Repairable = new RepairLoop(Share: 1, TurnaroundDays: 10) };
        FieldRecord[] records =
        [
            Make.Stock("pump", "2024-12-01", onHand: 3),
            Make.Claim("1", "pump", "2024-12-05"),
            Make.Claim("2", "pump", "2024-12-28"),
        ];

        var plan = Plan(repairable, records);

        // The pipeline is Poisson(2), with its 95% point at 5. Two are on the shelf and one is in repair.
        Assert.Equal(5 - 2 - 1, Assert.Single(plan.Items).OrderQuantity);
    }

    [Theory]
    [InlineData("2025-02-01", Ordering.LastChance, 166 - 6)]
    [InlineData("2025-12-01", Ordering.Open, 18 - 6)]
    public void A_last_time_buy_lasts_until_the_fleet_retires(string lastOrderAt, Ordering ordering, int orderNow)
    {
        var history = PoissonFleet.History(
            Pump with
            {
                LastOrderAt = Dates.Utc(lastOrderAt),
            },
            [Count(6)],
            "2027-01-01"
        );

        var plan = Plan(history, new PlanAim());

        // Two years' demand is Poisson(146).
        var buy = Assert.Single(plan.LastTimeBuys);
        Assert.Equal(ordering, buy.Ordering);
        Assert.Equal(166 - 6, buy.Quantity);
        Assert.Equal(0.047209, buy.ChanceOfRunningOut, 1e-3);
        Assert.Equal(20.273, buy.ExpectedLeftover, 0.05);
        Assert.Equal(orderNow, Assert.Single(plan.Items).OrderQuantity);
    }

    [Fact]
    public void A_target_keeps_the_last_time_buy_and_an_unknown_end_of_life_is_said()
    {
        var history = PoissonFleet.History(Pump with { LastOrderAt = Dates.Utc("2025-01-01") }, [Count(0)]);

        var plan = Plan(history, new PlanAim(FillRate: 0.5));

        // Three years' demand is Poisson(219.15).
        Assert.Equal(244, Assert.Single(plan.Items).OrderQuantity);
        Assert.Contains(plan.Warnings, warning => warning.Contains("only three years", StringComparison.Ordinal));
    }

    [Fact]
    public void Nothing_is_ordered_after_the_last_order_date()
    {
        var plan = Plan(Pump with { LastOrderAt = Dates.Utc("2024-12-31") }, Count(6));

        Assert.Empty(plan.Items);
        Assert.True(plan.LastTimeBuys is [{ Ordering: Ordering.Closed, Quantity: 0, ChanceOfRunningOut: > 0.999 }]);
    }

    [Fact]
    public void The_contract_costs_each_year_its_spares_and_labour()
    {
        var contract = Plan(Pump with { LabourCost = 50 }).Contract!;

        // Poisson(73.05) lies between 59 and 87.
        Assert.Equal(3, contract.Years.Count);
        Near(150 * 73.05, contract.Years[1].Cost.Mean, 0.001);
        Near(150 * 59, contract.Years[1].Cost.Lower, 0.02);
        Near(150 * 87, contract.Years[1].Cost.Upper, 0.02);
        Near(150 * 244, contract.Total.Upper, 0.01);
    }

    private static StockRecord Count(int onHand, string? depot = null) =>
        Make.Stock("pump", "2025-01-01", onHand) with
        {
            Depot = depot,
        };

    private static PurchasePlan Plan(ComponentRecord pump, params FieldRecord[] records) =>
        Plan(PoissonFleet.History(pump, records), new PlanAim());

    /// <summary>The position passes through JSON, as it does through the store.</summary>
    private static PurchasePlan Plan(ComponentHistory history, PlanAim aim)
    {
        var position = Publishing.RunWith(history, PoissonFleet.OneFailureIn1000).Advise().Answer.Position;
        return new Planner([PipelineJson.Read<PartPosition>(PipelineJson.Write(position))]).Plan(aim);
    }
}
