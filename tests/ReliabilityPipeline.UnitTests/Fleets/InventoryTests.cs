using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.UnitTests.Demand;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>From counts, claims, issues and orders to the stock of 2025-01-01.</summary>
public class InventoryTests
{
    [Fact]
    public void Bins_add_up_and_a_recount_replaces_them_all()
    {
        FieldRecord[] bins = [Count("2024-12-20", 5), Count("2024-12-20", 2), Count("2024-12-20", 6)];

        Assert.Equal(13, OnHand(bins));
        Assert.Equal(4, OnHand([.. bins, Count("2024-12-21", 4)]));
    }

    [Theory]
    [InlineData("2024-12-05", 12, 7)]
    [InlineData("2024-12-31", 12, 12)]
    [InlineData("2024-12-20", 7, 7)]
    [InlineData("2024-12-20", 12, 19)]
    public void A_total_and_the_depots_counts_replace_each_other(string totalAt, int total, int expected)
    {
        var onHand = OnHand(Count(totalAt, total), Count("2024-12-20", 4, "north"), Count("2024-12-20", 3, "south"));

        Assert.Equal(expected, onHand);
    }

    [Fact]
    public void Only_spares_that_left_the_shelf_after_the_count_are_deducted()
    {
        var onHand = OnHand(
            Count("2024-12-10", 14),
            Make.Claim("1", "pump", "2024-12-09"),
            Make.Claim("2", "pump", "2024-12-10T15:00:00Z"),
            Make.Claim("3", "pump", "2024-12-11"),
            Make.Claim("4", "pump", "2024-12-12") with
            {
                Outcome = ClaimOutcome.Preventive,
            },
            Make.Claim("5", "pump", "2024-12-13") with
            {
                Outcome = ClaimOutcome.NoFaultFound,
            },
            Make.FaultCode("6", "P1", "2024-12-30"),
            Make.Issue("pump", "2024-12-14", quantity: 4),
            Make.Issue("pump", "2024-12-15", quantity: -1)
        );

        Assert.Equal(14 - 2 - 4 + 1, onHand);
    }

    [Fact]
    public void A_spare_comes_off_its_own_depot_since_that_depots_count()
    {
        var inventory = InventoryOf(
            Count("2024-12-01", 4, "north"),
            Count("2024-12-20", 3, "south"),
            Make.Claim("1", "pump", "2024-12-10"),
            Make.Claim("101", "pump", "2024-12-10"),
            Make.Issue("pump", "2024-12-25", quantity: 2)
        );

        Assert.Equal(3, inventory.At("north").OnHand);
        Assert.Equal(3, inventory.At("south").OnHand);
        Assert.Equal(3 + 3 - 2, inventory.OfFleet().OnHand);
    }

    [Fact]
    public void A_spare_of_an_old_number_comes_off_that_numbers_count()
    {
        var oldCount = Make.Stock("old", "2024-06-01", onHand: 4);

        var onHand = OnHand(oldCount, Make.Claim("1", "old", "2024-07-01"), Count("2024-12-20", 3));

        Assert.Equal(4 - 1 + 3, onHand);
    }

    [Fact]
    public void Spares_taken_beyond_the_count_came_from_an_overdue_order_and_are_not_owed()
    {
        var count = Make.Stock("pump", "2024-12-01", onHand: 2, [Make.Order(10, dueAt: "2024-12-10")]);

        var inventory = InventoryOf(count, Make.Issue("pump", "2024-12-20", quantity: 5));

        Assert.Equal(0, inventory.OfFleet().OnHand);
        Assert.Equal([new StockArrival(Day: 30, Quantity: 7)], inventory.OfFleet().Arrivals);
        Assert.Contains(inventory.Warnings(), warning => warning.StartsWith("More spares", StringComparison.Ordinal));
    }

    [Fact]
    public void A_negative_count_is_a_backorder_that_the_order_makes_good()
    {
        var action = Plan(Count("2025-01-01", -3)).Action!;

        // Poisson(12) has its 95% point at 18.
        Assert.Equal(new StockAction(OnHand: -3, OnOrder: 0, 18 + 3, StockOutProbability: 1, StockOutDay: 0), action);
    }

    /// <summary>The chances are SciPy's for more than 1 of Poisson(12), and nearly of Poisson(6).</summary>
    [Theory]
    [InlineData("2024-03-01", 0, 0.99992)]
    [InlineData("2024-12-28", 40, 0.98265)]
    public void An_overdue_order_is_flagged_and_is_not_on_the_shelf(string dueAt, int onOrder, double stockOut)
    {
        var plan = Plan(Make.Stock("pump", "2025-01-01", onHand: 1, [Make.Order(40, dueAt)]));

        Assert.Equal(1, plan.Action!.OnHand);
        Assert.Equal(onOrder, plan.Action.OnOrder);
        Assert.Equal(stockOut, plan.Action.StockOutProbability, 1e-4);
        Assert.Contains(plan.Warnings, warning => warning.Contains($"overdue since {dueAt}", StringComparison.Ordinal));
    }

    private static StockRecord Count(string at, int onHand, string? depot = null) =>
        Make.Stock("pump", at, onHand) with
        {
            Depot = depot,
        };

    private static int OnHand(params FieldRecord[] records) => InventoryOf(records).OfFleet().OnHand;

    private static Inventory InventoryOf(params FieldRecord[] records) =>
        new(PoissonFleet.History(PoissonFleet.Pump with { Replaces = ["old"] }, records));

    private static StockAdvice Plan(params FieldRecord[] records) =>
        Publishing.RunWith(PoissonFleet.History(PoissonFleet.Pump, records), PoissonFleet.OneFailureIn1000).Advise();
}
