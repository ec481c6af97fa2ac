using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Which rows of a part, a date and a quantity are demand, and what the others are.</summary>
public class DemandEvidenceTests
{
    private const string Used = "issue p 2024-01-25 4";
    private const string Came = "receipt p 2024-01-20 50";

    [Theory]
    [InlineData("Stock Entry Type", "Material Receipt", "Material Issue")]
    [InlineData("Vorgang", "Wareneingang", "Warenausgang")]
    [InlineData("In/Out", "IN", "OUT")]
    [InlineData("BWART", "101", "261")]
    [InlineData("Description", "Receipt of PO 77", "Issued to job 12")]
    [InlineData("Status", "Received", "Issued")]
    [InlineData("Reason", "Purchase", "Sale")]
    public void Words_of_movement_count_under_any_heading(string heading, string receipt, string issue) =>
        Assert.Equal(
            $"{Came}; {Used}",
            new TableSet().Briefs($"Date,Part,Qty,{heading}\n2024-01-20,p,50,{receipt}\n2024-01-25,p,4,{issue}")
        );

    [Theory]
    [InlineData("Return to vendor")]
    [InlineData("Supplier return")]
    [InlineData("RTV")]
    [InlineData("Transfer out")]
    [InlineData("Stock adjustment")]
    [InlineData("Goods receipt reversal")]
    [InlineData("Scrapped")]
    public void Other_movements_neither_are_demand_nor_undo_it(string movement) =>
        Assert.Equal(
            Used,
            new TableSet().Briefs($"Date,Part,Qty,Type\n2024-01-25,p,4,Issue\n2024-01-26,p,3,{movement}")
        );

    [Theory]
    [InlineData("In Qty,Out Qty,Balance", "50,0,50", "0,4,46")]
    [InlineData("Received,Issued,On hand", "50,,50", ",4,46")]
    [InlineData("Zugang,Abgang", "50,", ",4")]
    [InlineData("Qty In,Qty Out,Qty returned", "50,,", ",5,1")]
    public void A_stock_card_has_a_column_for_each_direction(string headings, string receipt, string issue) =>
        Assert.Equal(
            $"{Came}; {Used}",
            new TableSet().Briefs($"Date,Item,{headings}\n2024-01-20,p,{receipt}\n2024-01-25,p,{issue}")
        );

    [Theory]
    [InlineData("PO number,Part,Order date,Quantity,Due date\n7,p,2024-01-20,50,2024-02-20", "order p 2024-01-20 50")]
    [InlineData("Vendor,Part,Date,Qty ordered,Qty received\nAcme,p,2024-01-20,50,10", "order p 2024-01-20 50")]
    [InlineData("Supplier,Part,Order date,Delivery date,Qty\nAcme,p,2024-01-20,2024-02-20,50", "order p 2024-01-20 50")]
    [InlineData("Part,Receipt date,Quantity\np,2024-01-20,50", Came)]
    [InlineData("Part,Date,Qty received\np,2024-01-20,50", Came)]
    [InlineData("GRN no,Supplier,Part,Date,Qty\nG1,Acme,p,2024-01-20,50", Came)]
    [InlineData("Part,Date,Qty,From warehouse,To warehouse\np,2024-01-20,50,A,B", "transfer p 2024-01-20 50 A>B")]
    [InlineData("Customer,Part,Order date,Qty ordered\nAce,p,2024-01-25,4", Used)]
    [InlineData("Part,Date,Qty requested,Qty issued\np,2024-01-25,9,4", Used)]
    [InlineData("Part,Date,Qty,Supplier,Work order\np,2024-01-25,4,Acme,77", Used)]
    public void Headings_tell_supply_from_demand(string table, string record) =>
        Assert.Equal(record, new TableSet().Briefs(table));

    [Theory]
    [InlineData("Part,Date,Qty,Supplier\np,2024-01-25,4,Acme", "'Supplier' suggests", "type:=issue")]
    [InlineData("Part,Date,Qty,Due date\np,2024-01-25,4,2024-02-25", "'Due date' suggests", "type:=issue")]
    [InlineData(
        "Part,Date,Qty,Movement type\np,2024-01-25,4,Issue\np,2024-01-26,9,ZQ",
        "'ZQ'",
        "Movement type[ZQ]=other"
    )]
    [InlineData(
        "Part,Date,Qty,Type\np,2024-01-25,4,I\np,2024-01-26,9,T",
        "'I', 'T'",
        "Type[I]=issue",
        "Type[T]=transfer"
    )]
    [InlineData("Part,Date,Qty,Alt qty\np,2024-01-25,4,9", "'Alt qty' is a second quantity", "ignore=Alt qty")]
    [InlineData("Part,Date,Qty,Status\np,2024-01-25,4,Posted\np,2024-01-26,9,Gelb", "'Gelb'", "Status[Gelb]=cancelled")]
    public void What_may_be_no_demand_is_asked_about(string table, string cause, params string[] answers)
    {
        var asking = new TableSet();

        Refused(cause, () => asking.Read(table));

        Assert.Subset(asking.Answers.ToHashSet(), answers.ToHashSet());
        Assert.Equal(Used, new TableSet { Map = answers }.Briefs(table));
    }

    [Theory]
    [InlineData("goods-received.csv", "receipt")]
    [InlineData("purchases 2024.csv", "order")]
    [InlineData("ledger.csv", "issue")]
    public void A_name_tells_what_plain_columns_hold(string name, string type) =>
        Assert.Equal(
            $"{type} p 2024-01-25 4",
            new TableSet { FileName = name }.Briefs("Date,Part,Qty\n2024-01-25,p,4")
        );

    [Theory]
    [InlineData("Technician", "J. Smith", "A. Khan")]
    [InlineData("Notes", "returned late", "issue with seal")]
    [InlineData("Notes", "", "returned")]
    [InlineData("Description", "Return spring", "Transfer pump")]
    [InlineData("Category", "Transfer case", "Filters")]
    [InlineData("Dealer", "City Service", "Ace Sales")]
    [InlineData("Priority", "Urgent", "Routine")]
    [InlineData("Reason", "Breakdown", "Worn")]
    [InlineData("Transaction no", "T1", "T2")]
    [InlineData("Received by", "Ann", "Bob")]
    [InlineData("Shift", "Day", "Night")]
    [InlineData("Billable", "Yes", "No")]
    public void A_column_that_cannot_matter_stops_nothing(string heading, string one, string other) =>
        Assert.Equal(
            $"{Used}; issue q 2024-01-26 1",
            new TableSet().Briefs($"Date,Part,Qty,{heading}\n2024-01-25,p,4,{one}\n2024-01-26,q,1,{other}")
        );

    [Fact]
    public void A_list_of_orders_says_what_is_still_to_come()
    {
        const string Table = """
            PO,Part,Order date,Ordered,Outstanding,Status,Price,Currency
            1,p,2024-01-20,50,20,Partially received,3,eur
            2,p,2024-01-21,10,10,Closed,3,eur
            3,p,2024-01-22,10,10,Cancelled,3,eur
            """;

        var orders = new TableSet().Read(Table).Cast<OrderRecord>().ToList();

        Assert.Equal(
            [("1", 30, false), ("2", 0, true)],
            orders.Select(order => (order.Number, order.Received, order.ClosedAt is not null))
        );
        Assert.Equal((3, "EUR"), (orders[0].UnitCost, orders[0].Currency));
    }

    [Theory]
    [InlineData("Status", "OK", "Quarantined")]
    [InlineData("Condition", "New", "Damaged")]
    [InlineData("Stock type", "Unrestricted", "Blocked")]
    [InlineData("Bin", "A-01", "QUARANTINE")]
    [InlineData("Blocked?", "N", "Y")]
    [InlineData("Serviceable", "yes", "no")]
    public void Spares_that_cannot_be_used_are_not_on_hand(string heading, string usable, string unusable) =>
        Assert.Equal(
            "stock p 2024-01-25 4",
            new TableSet().Briefs($"Part,Date,On hand,{heading}\np,2024-01-25,4,{usable}\np,2024-01-25,50,{unusable}")
        );

    [Fact]
    public void A_quantity_of_blocked_spares_is_asked_about()
    {
        const string Table = "Part,Date,On hand,Blocked qty\np,2024-01-25,10,6";

        Refused("'Blocked qty'", () => new TableSet().Read(Table));

        Assert.Equal("stock p 2024-01-25 4", new TableSet { Map = ["unusable=Blocked qty"] }.Briefs(Table));
    }

    [Theory]
    [InlineData("Recall", "No", "Yes")]
    [InlineData("Is preventive", "0", "1")]
    [InlineData("Recall no.", "", "R-24-117")]
    [InlineData("PM?", "", "x")]
    [InlineData("Nature", "Breakdown", "Scheduled maintenance")]
    public void A_flag_or_a_word_marks_a_planned_swap(string heading, string failure, string planned)
    {
        var claims = new TableSet().Read(
            $"VIN,Part,Repair date,{heading}\nA,p,2024-01-25,{failure}\nB,p,2024-01-25,{planned}"
        );

        Assert.Equal(
            [ClaimOutcome.Failure, ClaimOutcome.Preventive],
            claims.Cast<WarrantyRecord>().Select(claim => claim.Outcome)
        );
    }

    [Theory]
    [InlineData("Closed - Paid", "Closed - Rejected")]
    [InlineData("Partially rejected", "Claim rejected by OEM")]
    [InlineData("Awaiting parts", "Closed (not approved)")]
    public void A_status_is_read_whole(string standing, string cancelled) =>
        Assert.Equal(
            "warranty A p 2024-01-25",
            new TableSet().Briefs($"VIN,Part,Repair date,Status\nA,p,2024-01-25,{standing}\nB,p,2024-01-25,{cancelled}")
        );

    [Fact]
    public void A_return_undoes_an_issue_in_another_file_or_in_the_store()
    {
        const string May = "VIN,Part,Date,Qty,Type\nA,p,2024-05-30,1,Issue\nB,p,2024-05-30,1,Issue";
        const string June = "VIN,Part,Date,Qty,Type\nA,p,2024-06-02,1,Return";
        var stored = new TableSet
        {
            Stored = [Make.Claim("A", "p", "2024-05-30") with { Id = "W1" }],
            KeepsRetractions = true,
        };

        Assert.Equal("warranty B p 2024-05-30", new TableSet().Briefs(June, May));
        Assert.Equal("W1", Assert.IsType<Retraction>(Assert.Single(stored.Read(June))).Id);
    }

    [Fact]
    public void A_word_that_marks_the_large_lots_is_asked_about_in_any_language()
    {
        var rows = Enumerable
            .Range(1, 24)
            .Select(day => $"2024-01-{day:00},p,{(day % 8 == 0 ? "40,Přijato" : "2,Vydáno")}");

        var refusal = Assert.Throws<InvalidInputException>(() =>
            new TableSet().Read(string.Join('\n', ["Date,Part,Qty,Druh", .. rows]))
        );

        Assert.Contains("Druh[Vydáno]=issue", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_location_in_a_ledger_is_a_depot_only_if_another_table_knows_it()
    {
        const string Ledger = "Date,Part,Qty,Location\n2024-01-25,p,4,North\n2024-01-26,p,1,North";
        const string Count = "Part,Depot,On hand,Date\np,North,7,2024-01-31";

        Assert.Equal(["North", "North"], DepotsOfIssues(Ledger, Count));
        Assert.Equal([null, null], DepotsOfIssues(Ledger));

        static IEnumerable<string?> DepotsOfIssues(params string[] tables) =>
            new TableSet().Read(tables).OfType<IssueRecord>().Select(issue => issue.Depot);
    }

    [Fact]
    public void Spares_past_their_expiry_date_are_not_on_hand()
    {
        var counts = new TableSet().Read(
            "Part,Date,On hand,Expiry date\np,2024-01-25,10,2023-12-31\np,2024-01-25,5,2030-01-01"
        );

        Assert.Equal(5, Assert.IsType<StockRecord>(Assert.Single(counts)).OnHand);
    }

    [Fact]
    public void A_successor_with_no_row_starts_with_the_terms_of_its_predecessor()
    {
        var parts = new TableSet().Read("Part,Replaced by,Lead time\np,q,45").OfType<ComponentRecord>();

        var successor = Assert.Single(parts, part => part.Component == "q");
        Assert.Equal(45, successor.LeadTimeDays);
        Assert.Equal(["p"], successor.Replaces);
    }

    [Fact]
    public void A_repair_in_which_no_part_was_replaced_takes_no_spare()
    {
        var claims = new TableSet().Read("VIN,Part,Repair date,Part replaced\nA,p,2024-01-25,Y\nB,p,2024-01-25,N");

        Assert.Equal([true, false], claims.Cast<WarrantyRecord>().Select(claim => claim.TakesSpare));
    }

    [Fact]
    public void A_claim_that_names_a_campaign_is_one_of_its_swaps()
    {
        var claims = new TableSet().Read("VIN,Part,Repair date,Recall no\nA,p,2024-01-25,N/A\nB,p,2024-01-25,R-24");

        Assert.Equal(
            [(ClaimOutcome.Failure, null), (ClaimOutcome.Preventive, "R-24")],
            claims.Cast<WarrantyRecord>().Select(claim => (claim.Outcome, claim.Campaign))
        );
    }

    [Fact]
    public void Claims_that_are_all_of_the_type_campaign_are_still_claims() =>
        Assert.Equal(
            "warranty A p 2024-01-25",
            new TableSet().Briefs("VIN,Part,Repair date,Type\nA,p,2024-01-25,Campaign")
        );

    [Fact]
    public void A_campaign_may_list_a_vehicle_on_each_row()
    {
        var tables = new TableSet { Map = ["type:=campaign"] };

        var rows = tables
            .Read("Campaign,Part,VIN,Date\nR-24,p,A,2024-01-25\nR-24,p,B,2024-01-25")
            .Cast<CampaignRecord>()
            .ToList();

        Assert.Equal(["A", "B"], rows.SelectMany(row => row.Vehicles!));
        Assert.Equal(2, rows.DistinctBy(row => row.Id).Count());
    }

    [Fact]
    public void A_table_of_cover_goes_by_the_names_of_its_fields()
    {
        var tables = new TableSet { Map = ["type:=cover"] };

        var cover = Assert.IsType<CoverRecord>(
            Assert.Single(tables.Read("Part,Months,Usage,Counter,Sold from\np,24,100000,km,2024-01-25"))
        );

        Assert.Equal((24, 100_000, "km", 25), (cover.Months, cover.Usage, cover.Counter, cover.SoldFrom?.Day));
    }

    [Fact]
    public void A_column_of_currencies_says_which_dollars_a_price_is_in()
    {
        var parts = new TableSet().Read("Part,Unit cost,Currency\np,$12.50,CAD");

        Assert.Equal("CAD", Assert.IsType<ComponentRecord>(Assert.Single(parts)).Currency);
    }

    [Fact]
    public void A_depot_that_a_transfer_names_first_keeps_that_spelling()
    {
        var tables = new TableSet();

        var records = tables.Read(
            "Part,Date,Qty,From depot,To depot\np,2024-01-20,5,Hub,North",
            "Depot,Supplied by\nNORTH,hub"
        );

        var depot = Assert.Single(records.OfType<DepotRecord>());
        Assert.Equal(("North", "Hub"), (depot.Depot, depot.SuppliedBy));
        Assert.Empty(tables.Warnings);
    }
}
