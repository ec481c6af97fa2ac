using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.UnitTests.Demand;
using ReliabilityPipeline.UnitTests.Fleets;

namespace ReliabilityPipeline.UnitTests.Planning;

/// <summary>A central store with its depots, against a textbook example and a simulation.</summary>
public class TwoEchelonTests
{
    /// <summary>
    /// The example of five like bases in Sherbrooke's Optimal Inventory Modeling of Systems. Each has 23.2 demands a
    /// year and is resupplied in 0.01 years, and 80% go to a depot that takes 0.02531. The backorders are from summing
    /// over the exact joint distribution.
    /// </summary>
    [Theory]
    [InlineData(0, 0, 3.5088)]
    [InlineData(1, 0, 2.6043)]
    [InlineData(2, 0, 1.9240)]
    [InlineData(3, 0, 1.5072)]
    [InlineData(1, 1, 0.6078)]
    [InlineData(2, 1, 0.3615)]
    [InlineData(3, 1, 0.2261)]
    public void Sherbrookes_five_bases_have_their_backorders(int atDepot, int atEachBase, double backorders)
    {
        var pipeline = 5 * 23.2 * 0.8 * 0.02531;
        var wait = CentralWait.Of(new SpareMoments(pipeline, pipeline), atDepot);

        var need = wait.NeedAt(new SpareMoments(0.232, 0.232), share: 0.2, lumpiness: 1, doubt: 0);

        Near(backorders, 5 * StockCurve.OfShortage(need.InSteps(1), step: 1, offset: 0).At(atEachBase), 0.005);
    }

    [Fact]
    public void A_simulation_gets_the_predicted_service_with_less_stock_than_depots_alone()
    {
        var network = new DepotNetwork([0.3, 0.5, 0.5, 1, 1, 2], LeadTimeDays: 120, TransferDays: 3);

        var together = network.Run(network.WithCentre(), new PlanAim(), reviews: 1500, new Random(1));

        Assert.Equal(together.PredictedFillRate, together.FillRate, 0.02);
        Assert.InRange(together.CyclesEnough, 0.95, 1);
        Assert.True(network.WithCentre().Sites.Sum(site => site.Level) < network.Alone().Sites.Sum(site => site.Level));
    }

    [Fact]
    public void The_central_store_buys_and_keeps_a_reserve_while_the_depots_get_a_months_needs()
    {
        FieldRecord[] records =
        [
            Make.Depot("north", "central", transferDays: 2),
            Make.Depot("south", "central", transferDays: 2),
            Make.Stock("pump", "2025-01-01", 25) with
            {
                Depot = "central",
            },
            Make.Stock("pump", "2025-01-01", 0) with
            {
                Depot = "north",
            },
            Make.Stock("pump", "2025-01-01", 0) with
            {
                Depot = "south",
            },
        ];
        var history = PoissonFleet.History(PoissonFleet.Pump with { UnitCost = 100, LeadTimeDays = 180 }, records);

        var advice = Publishing.RunWith(history, PoissonFleet.OneFailureIn1000).Advise();
        var plan = new Planner([advice.Answer.Position!]).Plan(new PlanAim());

        // Over 32 days the depots need Poisson(1.6) and Poisson(4.8), whose 95% points are 4 and 9.
        Assert.Equal("central", Assert.Single(Assert.Single(plan.Items).Depots).Depot);
        Assert.All(plan.Transfers, transfer => Assert.Equal("central", transfer.From));
        Assert.InRange(plan.Transfers.Sum(transfer => transfer.Quantity), 4 + 9, 24);
    }
}
