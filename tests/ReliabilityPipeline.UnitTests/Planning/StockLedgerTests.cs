using CsCheck;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Fleet.Supplies;
using ReliabilityPipeline.UnitTests.Demand;
using ReliabilityPipeline.UnitTests.Fleets;

namespace ReliabilityPipeline.UnitTests.Planning;

/// <summary>From orders, receipts, transfers and counts to the stock of 2025-01-01. The lead time is 30 days.</summary>
public class StockLedgerTests
{
    private static readonly OrderRecord FortyDueOnThe20th = Make.Ordered(
        "pump",
        "2024-11-25",
        40,
        dueAt: "2024-12-20"
    ) with
    {
        Id = "o1",
        Number = "PO-1",
    };

    private static readonly OrderRecord FortyPlaced = FortyDueOnThe20th with { Plan = "p" };

    [Fact]
    public void An_order_outlives_a_recount_that_does_not_mention_it()
    {
        var listing = Make.Stock("pump", "2024-12-30", onHand: 12, [Make.Order(40, dueAt: "2025-01-20")]);

        AssertStock(onHand: 11, onOrder: 40, listing, Count("2024-12-31", 11));
        AssertStock(onHand: 11, onOrder: 0, listing, Count("2024-12-31", 11) with { Orders = [] });
    }

    [Theory]
    [InlineData(null)]
    [InlineData("o1")]
    [InlineData("PO-1")]
    public void A_receipt_moves_spares_from_its_order_to_the_shelf(string? order) =>
        AssertStock(
            onHand: 5 + 15,
            onOrder: 25,
            Count("2024-12-01", 5),
            FortyDueOnThe20th,
            Make.Received("pump", "2024-12-20", 15) with
            {
                Order = order,
            }
        );

    [Fact]
    public void A_receipt_for_an_order_that_is_not_on_record_leaves_the_others_open() =>
        AssertStock(
            onHand: 5 + 15,
            onOrder: 40,
            Count("2024-12-01", 5),
            FortyDueOnThe20th,
            Make.Received("pump", "2024-12-20", 15) with
            {
                Order = "PO-0",
            }
        );

    /// <summary>The receipt is missing, is booked before the count, or is booked after it.</summary>
    [Theory]
    [InlineData(null)]
    [InlineData("2024-12-21")]
    [InlineData("2024-12-22")]
    [InlineData("2024-12-22T15:00:00Z")]
    [InlineData("2024-12-27")]
    public void A_delivery_that_a_count_holds_never_counts_twice(string? bookedAt)
    {
        FieldRecord[] receipts = bookedAt is null ? [] : [Make.Received("pump", bookedAt, 40) with { Order = "o1" }];

        AssertStock(
            onHand: 45,
            onOrder: 0,
            [Count("2024-12-01", 5), FortyDueOnThe20th, Count("2024-12-22", 45), .. receipts]
        );
    }

    [Fact]
    public void A_delivery_after_the_mornings_count_is_added_to_it() =>
        AssertStock(
            onHand: 45,
            onOrder: 0,
            Count("2024-12-01", 5),
            FortyDueOnThe20th,
            Count("2024-12-22", 5),
            Make.Received("pump", "2024-12-22T15:00:00Z", 40) with
            {
                Order = "o1",
            }
        );

    [Fact]
    public void A_count_that_holds_part_of_an_order_leaves_the_rest_open() =>
        AssertStock(
            onHand: 13,
            onOrder: 40 - 12,
            Count("2024-12-01", 5),
            FortyDueOnThe20th,
            Make.Issue("pump", "2024-12-10", 4),
            Count("2024-12-22", 13)
        );

    [Theory]
    [InlineData(40, 40)]
    [InlineData(55, 55)]
    [InlineData(10, 10)]
    public void An_order_that_is_on_record_and_in_a_counts_list_is_one_order(int listed, int onOrder) =>
        AssertStock(
            onHand: 5,
            onOrder,
            FortyDueOnThe20th,
            Make.Stock("pump", "2024-12-15", onHand: 5, [Make.Order(listed, dueAt: "2025-01-10")])
        );

    [Fact]
    public void What_a_plan_places_comes_after_the_count_of_its_day()
    {
        var count = Make.Stock("pump", "2025-01-01", onHand: 9, [Make.Order(40, "2025-01-10")]) with
        {
            Depot = "north",
        };
        var order = Make.Ordered("pump", "2025-01-01", 40) with { Depot = "north", Plan = "p" };
        var transfer = Make.Moved("pump", "2025-01-01", 4, "north", "south") with { Plan = "p" };

        var inventory = InventoryOf(count, Count("2025-01-01", 0, "south"), order, transfer);

        Assert.Equal(80, inventory.OfFleet().OnOrderBy(60));
        Assert.Equal([5, 4], [inventory.At("north").OnHand, inventory.At("south").OnHand]);
    }

    [Fact]
    public void A_list_that_says_what_was_received_agrees_with_the_count_that_holds_it() =>
        AssertStock(
            onHand: 20,
            onOrder: 25,
            Count("2024-12-01", 5),
            FortyDueOnThe20th with
            {
                Received = 15,
            },
            Count("2024-12-22", 20)
        );

    /// <summary>The buyer keys the plan in, perhaps with another quantity. An order of 2, or a much later one, is its own.</summary>
    [Theory]
    [InlineData("2024-11-25", 40, 40)]
    [InlineData("2024-11-28", 36, 36)]
    [InlineData("2024-12-15", 40, 40)]
    [InlineData("2024-11-28", 2, 42)]
    [InlineData("2024-12-15", 30, 70)]
    [InlineData("2024-11-20", 40, 80)]
    public void A_placed_order_that_returns_under_the_buyers_number_is_one_order(
        string at,
        int quantity,
        int onOrder
    ) => AssertStock(onHand: 5, onOrder, Count("2024-12-01", 5), FortyPlaced, Keyed(at, quantity));

    [Theory]
    [InlineData("o1")]
    [InlineData("4500")]
    public void A_renumbered_order_is_received_under_either_number(string order) =>
        AssertStock(
            onHand: 5 + 15,
            onOrder: 25,
            Count("2024-12-01", 5),
            FortyPlaced,
            Keyed("2024-11-26", 40),
            ReceiptFor(order, "2024-12-20", 15)
        );

    /// <summary>One that comes in the first days of the lead time is for an order from before the plan.</summary>
    [Theory]
    [InlineData("2024-12-18", 0)]
    [InlineData("2024-12-02", 40)]
    public void A_receipt_under_the_buyers_number_fills_a_placed_order(string at, int onOrder) =>
        AssertStock(onHand: 45, onOrder, Count("2024-12-01", 5), FortyPlaced, ReceiptFor("4500", at, 40));

    [Theory]
    [InlineData("2025-01-01", "o1")]
    [InlineData("2025-01-01T15:00:00Z", "o1")]
    [InlineData("2025-01-01", null)]
    public void What_is_placed_and_received_on_the_day_of_a_count_is_added_to_it(string at, string? order)
    {
        var placed = Make.Ordered("pump", "2025-01-01", 40) with { Id = "o1", Plan = "p" };

        AssertStock(onHand: 45, onOrder: 0, Count("2025-01-01", 5), placed, ReceiptFor(order, at, 40));
    }

    [Fact]
    public void A_receipt_that_an_orders_own_figure_cannot_hold_comes_after_it() =>
        AssertStock(
            onHand: 20 + 25,
            onOrder: 0,
            Count("2024-12-10", 20),
            FortyDueOnThe20th with
            {
                Received = 15,
            },
            ReceiptFor("o1", "2024-12-28", 25)
        );

    [Fact]
    public void A_late_receipt_that_is_in_an_orders_own_figure_comes_off_it_once() =>
        AssertStock(
            onHand: 5 + 15,
            onOrder: 25,
            Count("2024-12-22", 5),
            FortyDueOnThe20th with
            {
                Received = 15,
            },
            ReceiptFor("o1", "2024-12-28", 15)
        );

    [Fact]
    public void The_rest_of_an_order_that_a_count_showed_in_part_is_received_whole() =>
        AssertStock(
            onHand: 45,
            onOrder: 0,
            Count("2024-12-01", 5),
            FortyDueOnThe20th,
            Count("2024-12-22", 5 + 12),
            ReceiptFor("o1", "2024-12-28", 28)
        );

    [Theory]
    [InlineData("2024-12-12")]
    [InlineData("2024-12-18")]
    public void A_transfer_that_its_depot_books_as_received_arrives_once(string at) =>
        AssertStock(
            onHand: 20,
            onOrder: 0,
            Count("2024-12-01", 20, "central"),
            Count("2024-12-01", 0, "north"),
            Make.Depot("north", "central", transferDays: 5),
            Make.Moved("pump", "2024-12-10", 3, "central", "north"),
            Make.Received("pump", at, 3) with
            {
                Depot = "north",
            }
        );

    /// <summary>A table's "On order" with no date is due one lead time after the count.</summary>
    [Fact]
    public void An_order_that_a_count_lists_with_no_date_stays_late_and_is_not_given_up()
    {
        var overdue = Make.Ordered("pump", "2024-08-01", 40);
        var listing = Make.Stock("pump", "2024-12-31", onHand: 5, [Make.Order(40, dueAt: "2025-01-30")]);

        var open = Assert.Single(InventoryOf(overdue, listing).OpenOrders());

        Assert.Equal((Dates.Utc("2024-08-31"), OrderState.Late), (open.DueAt, open.State));
    }

    [Fact]
    public void A_date_that_the_planner_has_moved_holds_against_a_counts_list()
    {
        var moved = FortyDueOnThe20th with { DueAt = Dates.Utc("2025-02-10"), Revision = 2 };
        var listing = Make.Stock("pump", "2024-12-15", onHand: 5, [Make.Order(40, dueAt: "2024-12-20")]);

        Assert.Equal(moved.DueAt, Assert.Single(InventoryOf(moved, listing).OpenOrders()).DueAt);
    }

    /// <summary>Last month's plan was placed on the 12th, from the data of the 1st.</summary>
    [Theory]
    [InlineData("2024-12-01", 0)]
    [InlineData("2024-12-12", 40)]
    public void An_order_has_spent_the_budget_of_the_data_that_it_was_planned_from(string asOf, int spent)
    {
        var placed = Make.Ordered("pump", "2024-12-12", 40) with { Plan = "p", PlanAsOf = Dates.Utc(asOf) };

        Assert.Equal(spent, InventoryOf(placed).OrderedThisRound);
    }

    [Fact]
    public void A_few_spares_that_come_early_do_not_shorten_the_lead_time()
    {
        var history = PoissonFleet.History(
            Make.Ordered("pump", "2024-12-20", 100),
            Make.Received("pump", "2024-12-21", 1)
        );

        Assert.Equal(30, LeadTime.Of(history).Days);
    }

    [Fact]
    public void A_count_that_lists_the_rest_of_a_partly_received_order_leaves_that_rest_open() =>
        AssertStock(
            onHand: 20,
            onOrder: 25,
            FortyDueOnThe20th with
            {
                Received = 15,
            },
            Make.Stock("pump", "2024-12-15", onHand: 20, [Make.Order(25, dueAt: "2024-12-20")])
        );

    [Fact]
    public void A_receipt_beyond_what_a_count_showed_of_an_orders_own_figure_is_added() =>
        AssertStock(
            onHand: 20 + 10,
            onOrder: 15,
            Count("2024-12-01", 5),
            FortyDueOnThe20th with
            {
                Received = 15 + 10,
            },
            Count("2024-12-15", 5 + 15),
            ReceiptFor("o1", "2024-12-18", 10)
        );

    [Fact]
    public void A_rise_is_no_delivery_of_an_order_that_the_count_lists_whole()
    {
        var listing = Make.Stock("pump", "2024-12-22", onHand: 8, [Make.Order(40, dueAt: "2025-01-10")]);

        var open = Assert.Single(InventoryOf(Count("2024-12-01", 5), FortyDueOnThe20th, listing).OpenOrders());

        Assert.Equal((40, 0), (open.Quantity, open.Received));
    }

    [Fact]
    public void A_closed_order_brings_nothing_more() =>
        AssertStock(
            onHand: 5,
            onOrder: 0,
            Count("2024-12-01", 5),
            FortyDueOnThe20th with
            {
                ClosedAt = Dates.Utc("2024-12-28"),
            }
        );

    [Fact]
    public void A_transfer_is_on_order_at_its_depot_until_it_arrives()
    {
        FieldRecord[] records =
        [
            Count("2024-12-01", 20, "central"),
            Count("2024-12-01", 0, "north"),
            Make.Depot("north", "central", transferDays: 5),
        ];

        var inventory = InventoryOf([
            .. records,
            Make.Moved("pump", "2024-12-10", 3, "central", "north"),
            Make.Moved("pump", "2024-12-30", 4, "central", "north"),
        ]);

        Assert.Equal(20 - 3 - 4, inventory.At("central").OnHand);
        Assert.Equal(3, inventory.At("north").OnHand);
        Assert.Equal([new StockArrival(Day: 3, Quantity: 4)], inventory.At("north").Arrivals);
    }

    [Fact]
    public void Spares_that_a_depot_cannot_have_had_came_from_the_central_store() =>
        AssertStock(
            onHand: 60 + 2 - 7,
            onOrder: 0,
            Count("2024-12-01", 60, "central"),
            Count("2024-12-01", 2, "north"),
            Make.Issue("pump", "2024-12-10", 7) with
            {
                Depot = "north",
            }
        );

    [Fact]
    public void A_delivery_that_the_central_store_has_passed_on_is_not_awaited() =>
        AssertStock(
            onHand: 40,
            onOrder: 0,
            Count("2024-12-01", 0, "central"),
            Count("2024-12-01", 0, "north"),
            FortyDueOnThe20th with
            {
                Depot = "central",
            },
            Count("2024-12-28", 10, "central"),
            Count("2024-12-28", 30, "north")
        );

    [Fact]
    public void Fractions_add_up_and_unusable_stock_is_not_on_hand()
    {
        var count = Count("2024-12-01", 0) with { OnHand = 30.5, Unusable = 10 };
        var issue = Make.Issue("pump", "2024-12-10") with { Quantity = 4.5 };

        AssertStock(onHand: 7, onOrder: 0, count, issue, issue, issue);
    }

    [Fact]
    public void A_history_of_receipts_with_no_count_says_nothing_of_the_stock() =>
        Assert.False(InventoryOf(Make.Received("pump", "2024-06-01", 500)).IsKnown);

    /// <summary>A shelf is lived day by day, with counts and receipts recorded or not at random.</summary>
    [Fact]
    public void Stock_and_orders_add_up_to_what_is_really_there_and_coming() => ForAll(Gen.Int, cases: 60, seed =>
        {
            var random = new Random(seed);
            var due = new Dictionary<int, int>();
            var shelf = 200;
            List<FieldRecord> records = [Count("2024-10-01", shelf)];
            for (var day = 1; day <= 92; day++)
            {
                var at = $"{Dates.Utc("2024-10-01").AddDays(day):yyyy-MM-dd}";
                if (due.Remove(day, out var delivered))
                {
                    shelf += delivered;
                    records.AddRange(
                        random.Next(2) == 0
                            ? [Make.Received("pump", at, delivered) with { Order = $"o{day - 30}" }]
                            : []
                    );
                }

                var taken = random.Next(3);
                shelf -= taken;
                records.Add(Make.Issue("pump", at, taken));
                if (random.Next(10) == 0)
                {
                    due[day + 30] = 5 + random.Next(20);
                    records.Add(Make.Ordered("pump", at, due[day + 30]) with { Id = $"o{day}" });
                }

                records.AddRange(random.Next(15) == 0 || day == 92 ? [Count(at, shelf)] : []);
            }

            AssertStock(shelf, due.Values.Sum(), [.. records]);
        });

    [Fact]
    public void Lead_times_start_from_the_declared_one_and_follow_the_receipts()
    {
        static IEnumerable<FieldRecord> Delivered(int month, int days)
        {
            var at = Dates.Utc("2024-01-01").AddMonths(month);
            return
            [
                Make.Ordered("pump", $"{at:yyyy-MM-dd}", 10),
                Make.Received("pump", $"{at.AddDays(days):yyyy-MM-dd}", 10),
            ];
        }

        var history = PoissonFleet.History([.. Delivered(0, 50), .. Delivered(3, 60), .. Delivered(6, 60)]);

        var advice = Publishing.RunWith(history, PoissonFleet.OneFailureIn1000).Advise();

        // The mean of 30, 50, 60 and 60, whose variance of 150 is widened by a quarter.
        Assert.Equal(new LeadTime(Declared: 30, Days: 50, Sd: 13.7, Deliveries: 3), advice.Answer.Position!.LeadTime);
        Assert.Equal(80, advice.Forecast!.HorizonDays);

        // At 0.2 a day over a span that varies so, the variance is 16 + (0.2 × 13.7)².
        Near(16, advice.Forecast.Mean, 0.001);
        Near(Math.Sqrt(16 + 2.74 * 2.74), advice.Forecast.Sd, 0.02);
    }

    private static StockRecord Count(string at, int onHand, string? depot = null) =>
        Make.Stock("pump", at, onHand) with
        {
            Depot = depot,
        };

    private static OrderRecord Keyed(string at, int quantity) =>
        Make.Ordered("pump", at, quantity) with
        {
            Id = "erp",
            Number = "4500",
        };

    private static ReceiptRecord ReceiptFor(string? order, string at, int quantity) =>
        Make.Received("pump", at, quantity) with
        {
            Order = order,
        };

    private static Inventory InventoryOf(params FieldRecord[] records) => new(PoissonFleet.History(records));

    private static void AssertStock(int onHand, int onOrder, params FieldRecord[] records)
    {
        var supply = InventoryOf(records).OfFleet();

        Assert.Equal((onHand, onOrder), (supply.OnHand, supply.OnOrderBy(double.PositiveInfinity)));
    }
}
