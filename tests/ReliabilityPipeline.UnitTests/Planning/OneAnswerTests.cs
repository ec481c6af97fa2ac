using CsCheck;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.UnitTests.Demand;
using ReliabilityPipeline.UnitTests.Fleets;

namespace ReliabilityPipeline.UnitTests.Planning;

/// <summary>
/// The level's action, its alert and the plan agree. The fleet needs Poisson(12) pumps, with a level of 18; the north's
/// level is 6 and the south's 14.
/// </summary>
public class OneAnswerTests
{
    private static readonly ComponentRecord Pump = PoissonFleet.Pump with { UnitCost = 100 };

    [Fact]
    public void Whatever_the_terms_and_the_stock_there_is_one_order_and_placing_it_leaves_nothing_to_do() =>
        ForAll(Gen.Int, cases: 60, seed =>
        {
            var random = new Random(seed);
            var pump = Pump with
            {
                PackSize = random.GetItems([1, 1, 5], 1)[0],
                MinOrder = random.GetItems([1, 1, 12], 1)[0],
                Repairable = random.Next(4) == 0 ? new RepairLoop(0.7, 10) : null,
                LastOrderAt = random.Next(6) == 0 ? Dates.Utc("2024-12-01").AddDays(random.Next(90)) : null,
            };
            string?[] places = ["north", "south", "central"];
            List<FieldRecord> records =
            [
                .. places
                    .Where(place => place == "south" || random.Next(4) > 0)
                    .Select(place => Count(random.Next(-2, 14), place)),
            ];
            records.AddRange(
                random.Next(2) == 0 ? [Make.Depot("north", "central", 3), Make.Depot("south", "central", 0)] : []
            );
            records.AddRange(
                random.Next(3) == 0
                    ? [Make.Ordered("pump", "2024-12-20", 9) with { Depot = places.ElementAtOrDefault(random.Next(4)) }]
                    : []
            );

            var advice = Advise(pump, [.. records]);
            var plan = Plan(advice);
            var later = Advise(pump, [.. records, .. PlacedPlan.Of(plan, Dates.Utc("2025-01-01")).ToRecords()]);

            Assert.Equal(advice.Action!.OrderQuantity, plan.Items.Sum(item => item.OrderQuantity));
            Assert.Equal(
                advice.Answer.Transfers.ToHashSet(),
                plan.Transfers.Select(move => new StockTransfer(move.From, move.To, move.Quantity)).ToHashSet()
            );
            Assert.All(plan.Items, item => Assert.Equal(advice.Action.StockOutProbability, item.RiskBefore));
            Assert.All(plan.Items.Where(item => item.Depots.Count > 0), item =>
                Assert.Equal(item.OrderQuantity, item.Depots.Sum(depot => depot.OrderQuantity))
            );
            Assert.Equal(0, later.Action!.OrderQuantity);
            Assert.Empty(later.Answer.Transfers);
        });

    [Fact]
    public void A_short_depot_is_the_parts_risk_but_a_transfer_cures_it_without_an_alert()
    {
        var advice = Advise(Pump, Count(40, "north"), Count(5, "south"));

        // SciPy: Poisson(9) passes 5 with this chance.
        Assert.Equal(0.88431, advice.Action!.StockOutProbability, 1e-4);
        Assert.Equal(0, advice.Action.OrderQuantity);
        Assert.Equal(9, Assert.Single(advice.Answer.Transfers).Quantity);
        Assert.Null(StockAlerts.StockOutRisk("pump", advice));
    }

    [Theory]
    [InlineData(9, null)] // Poisson(6), the demand in the lead time, passes 9 with a chance of 8%; Poisson(12) with 76%
    [InlineData(6, "has 6 on hand and a 39% chance of running out within 30 days, before a new order can come;")]
    public void A_stock_out_alert_is_only_for_what_an_order_placed_today_cannot_cure(int onHand, string? words)
    {
        var advice = Advise(Pump, Count(onHand));

        var alert = StockAlerts.StockOutRisk("pump", advice);

        Assert.InRange(advice.Action!.StockOutProbability, 0.75, 1);
        Assert.Equal(words is null, alert is null);
        Assert.Contains(words ?? "", alert?.Message ?? "", StringComparison.Ordinal);
    }

    [Fact]
    public void A_transfer_has_its_depots_published_risk()
    {
        var advice = Advise(
            Pump,
            Count(40, "central"),
            Count(9, "north"),
            Count(2, "south"),
            Make.Depot("north", "central", 3),
            Make.Depot("south", "central", 10)
        );

        // Poisson(6), the south's demand in 10 + 30 days, passes 2 with the chance 1 − 25 e⁻⁶.
        var toSouth = Plan(advice).Transfers.Single(move => move.To == "south");
        Assert.Equal(1 - 25 * Math.Exp(-6), toSouth.RiskBefore, 1e-3);
        Assert.Equal(advice.Action!.StockOutProbability, toSouth.RiskBefore);
    }

    [Fact]
    public void An_erratic_supplier_raises_the_stock_and_is_not_taken_for_doubt_about_a_depots_demand()
    {
        FieldRecord[] network =
        [
            Count(0, "central"),
            Count(0, "south"),
            Make.Depot("north", "central", 3),
            Make.Depot("south", "central", 3),
        ];
        FieldRecord[] erratic =
        [
            Make.Ordered("pump", "2024-01-01", 5),
            Make.Received("pump", "2024-01-06", 5),
            Make.Ordered("pump", "2024-06-01", 5),
            Make.Received("pump", "2024-07-26", 5),
        ];

        var steady = Advise(Pump, network).Answer.Position!.Sites;
        var sites = Advise(Pump, [.. network, .. erratic]).Answer.Position!.Sites;

        // Waits of 5 and 55 days keep the mean at 30, and the demand itself is Poisson.
        Assert.All(sites, site => Assert.InRange(site.Flow!.Doubt, 0, 0.01));
        Assert.True(sites.Sum(site => site.Level) > steady.Sum(site => site.Level));
    }

    [Fact]
    public void A_part_that_cannot_be_bought_is_not_ordered_by_its_alert()
    {
        var advice = Advise(Pump with { LastOrderAt = Dates.Utc("2024-10-01") }, Count(2));

        Assert.Equal(0, advice.Action!.OrderQuantity);
        Assert.EndsWith(
            "can no longer be ordered; look for another source.",
            StockAlerts.StockOutRisk("pump", advice)!.Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("central")]
    [InlineData(null)]
    public void An_order_that_is_due_away_from_the_depots_is_not_bought_again(string? depot) =>
        Assert.Empty(
            Plan(
                Advise(
                    Pump,
                    Count(1, "north"),
                    Count(1, "south"),
                    Make.Ordered("pump", "2024-12-20", 50) with
                    {
                        Depot = depot,
                    }
                )
            ).Items
        );

    [Fact]
    public void An_order_beyond_the_horizon_is_shown_and_covers_none_of_it()
    {
        var item = Assert.Single(
            Plan(Advise(Pump, Count(3), Make.Ordered("pump", "2024-12-20", 50, dueAt: "2025-06-01"))).Items
        );

        Assert.Equal((18 - 3, 50), (item.OrderQuantity, item.OnOrder));
        Assert.Contains("50 more are due too late", item.Reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(null, 30)]
    [InlineData("2025-01-01", 30)]
    [InlineData("2024-12-31", 18)]
    public void An_override_holds_until_its_last_day_whatever_the_aim(string? until, int level)
    {
        var set = new OverrideRecord
        {
            Id = "",
            Component = "pump",
            At = Dates.Utc("2024-12-01"),
            StockLevel = 30,
            Until = until is null ? null : Dates.Utc(until),
        };

        var advice = Advise(Pump, Count(3), set);

        Assert.Equal(
            (level, level - 3, 18),
            (advice.Answer.Level, advice.Action!.OrderQuantity, advice.Forecast!.StockLevel)
        );
        Assert.Equal(level == 30, Plan(advice, new PlanAim(FillRate: 0.5)).Items[0].OrderQuantity == 27);
    }

    [Fact]
    public void The_stores_aim_gives_the_action_that_a_plan_for_it_has_and_a_budget_is_spent_once()
    {
        var aim = new AimRecord
        {
            Id = "aim",
            At = Dates.Utc("2024-12-01"),
            Budget = 750,
        };
        StockAdvice Following(params FieldRecord[] records)
        {
            var history = PoissonFleet.History(Pump, [aim, .. records]);
            var run = Publishing.RunWith(history, PoissonFleet.OneFailureIn1000);
            var levels = StoreAim.LevelsFor(aim, [run.Advise().Answer.Position!]);
            return new ComponentRun(history, Publishing.Quick)
            {
                Selection = run.Selection,
                Aimed = levels["pump"],
            }.Advise();
        }

        var advice = Following(Count(3));
        var placed = PlacedPlan.Of(Plan(advice), Dates.Utc("2025-01-01"));

        Assert.Equal((10, 7), (advice.Answer.Level, advice.Action!.OrderQuantity));
        Assert.Equal(7, Assert.Single(placed.Orders).Record.Quantity);
        Assert.Equal(0, Following([Count(3), .. placed.ToRecords()]).Action!.OrderQuantity);
    }

    [Fact]
    public void Currencies_are_added_only_at_a_rate()
    {
        var yen = Pump with { UnitCost = 1000, Currency = "JPY" };
        FieldRecord[] others = [Count(8), Make.Component("belt") with { UnitCost = 5, Currency = "EUR" }];
        var rate = new ExchangeRateRecord
        {
            Id = "",
            Currency = "JPY",
            To = "EUR",
            Rate = 0.006,
        };

        var without = Plan(Advise(yen, others));
        var converted = Plan(Advise(yen, [.. others, rate]));

        Assert.Equal(0, without.Planned.Cost);
        Assert.Contains(without.Warnings, warning =>
            warning.Contains("from JPY to EUR: pump", StringComparison.Ordinal)
        );
        Assert.True(converted is { Currency: "EUR", Planned.Cost: 60, Items: [{ UnitCost: 1000, Currency: "JPY" }] });
    }

    [Fact]
    public void A_part_with_no_price_still_stops_vehicles()
    {
        var seal = new PoissonPart(Make.Component("seal") with { ServiceLevel = 0.7 }, Mean: 12, OnHand: 14);
        var ample = new PoissonPart(Pump, Mean: 12, OnHand: 100);

        var plan = new Planner([seal.Position(), ample.Position()]).Plan(new PlanAim());

        // From SciPy: a stock of 14 leaves 0.160796 backorders.
        Assert.Equal(Math.Exp(-0.160796 / 100), plan.Planned.Availability!.Value, 1e-6);
    }

    [Fact]
    public void A_changed_order_is_put_down_to_its_causes()
    {
        var first = PlacedPlan.Of(Plan(Advise(Pump, Count(8))), Dates.Utc("2025-01-01"));
        OrderChange ChangeWith(ComponentRecord pump, params FieldRecord[] records) =>
            Assert.Single(
                new Planner([Advise(pump, records).Answer.Position!]) { LastPlaced = first }
                    .Plan(new PlanAim())
                    .Changes
            );
        var moreVehicles = Generate(100, number => Make.Vehicle($"x{number}", "2024-01-01"));

        // Poisson(18) has its 95% point at 25.
        Assert.Equal(
            new OrderChange("pump", 10, 15, Demand: 0, Stock: 5, Terms: 0, Fleet: 0),
            ChangeWith(Pump, Count(3))
        );
        Assert.Equal(
            new OrderChange("pump", 10, 17, Demand: 0, Stock: 0, Terms: 7, Fleet: 0),
            ChangeWith(Pump with { LeadTimeDays = 60 }, Count(8))
        );
        Assert.Equal(
            new OrderChange("pump", 10, 17, Demand: 0, Stock: 0, Terms: 0, Fleet: 7),
            ChangeWith(Pump, [Count(8), .. moreVehicles])
        );
    }

    private static StockRecord Count(int onHand, string? depot = null) =>
        Make.Stock("pump", "2025-01-01", onHand) with
        {
            Depot = depot,
        };

    private static StockAdvice Advise(ComponentRecord pump, params FieldRecord[] records) =>
        Publishing.RunWith(PoissonFleet.History(pump, records), PoissonFleet.OneFailureIn1000).Advise();

    /// <summary>The position passes through JSON, as it does through the store.</summary>
    private static PurchasePlan Plan(StockAdvice advice, PlanAim? aim = null) =>
        new Planner([PipelineJson.Read<PartPosition>(PipelineJson.Write(advice.Answer.Position))]).Plan(
            aim ?? new PlanAim()
        );
}
