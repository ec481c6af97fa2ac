using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Columns and words of everyday exports that mean something else than they seem to.</summary>
public class MisleadingColumnTests
{
    private const string Used = "issue p 2024-01-25 4";
    private const string Claims = "Claim No,VIN,Part,Repair date";

    [Theory]
    [InlineData("Time", "08:15")]
    [InlineData("Time", "0.34")]
    [InlineData("Left", "86")]
    public void A_ledger_with_a_time_of_day_or_a_balance_holds_no_lifetimes(string heading, string value) =>
        Assert.Equal(Used, new TableSet().Briefs($"Date,{heading},Part,Qty\n2024-01-25,{value},p,4"));

    [Fact]
    public void A_parts_list_with_a_rated_life_holds_no_failures() =>
        Assert.Equal(14, Single<ComponentRecord>("Part,Life,Lead time\np,5000,14").LeadTimeDays);

    [Fact]
    public void Dated_lives_with_their_events_are_still_lifetimes() =>
        Assert.Equal(900, Single<LifetimeRecord>("Date,Part,Time,Qty,State\n2024-01-25,p,900,2,Failed").Time);

    [Theory]
    [InlineData("On hand,Last count date", "20,2023-03-14")]
    [InlineData("On hand,Last restock date", "20,2023-03-14")]
    [InlineData("On hand,Issued,Last movement date", "20,30,2023-03-14")]
    public void A_stock_list_is_of_today_whenever_its_parts_were_last_touched(string headings, string cells) =>
        Assert.Equal(new TableSet().Briefs("Part,On hand\np,20"), new TableSet().Briefs($"Part,{headings}\np,{cells}"));

    [Fact]
    public void The_last_count_dates_the_quantity_that_was_counted() =>
        Assert.Equal(
            "stock p 2023-03-14 20",
            new TableSet().Briefs("Part,Counted qty,Last count date\np,20,2023-03-14")
        );

    [Fact]
    public void A_price_list_may_say_when_it_holds() =>
        Assert.Equal(
            12,
            Single<ComponentRecord>("Part,Price,Valid from,Valid to\np,12,2024-01-01,2024-12-31").UnitCost
        );

    [Theory]
    [InlineData("Part,Qty,Last issue date\np,4,2024-01-25", "onHand=Qty")]
    [InlineData("Part,Qty,Lead time,Date added\np,4,14,2024-01-25\nq,9,7,2024-01-26", "type:=component")]
    [InlineData("Part,Qty,Price,Effective date\np,100,3,2024-01-25", "type:=component")]
    [InlineData("Date,Part,Qty,Delivery note\n2024-01-25,p,40,DN7", "type:=receipt")]
    [InlineData("Date,Part,Qty,Adjustment reason\n2024-01-25,p,4,Found", "type:=issue")]
    [InlineData("Return date,Part,Qty\n2024-01-25,p,4", "type:=issue")]
    [InlineData("Part,Min lead time,Max lead time\np,30,60", "leadTimeDays=Max lead time")]
    [InlineData("Part,Stock,Min,Order qty\np,12,4,16", "ignore=Order qty")]
    [InlineData(
        "Date,Part,Qty,Status\n2024-01-25,p,4,Completed\n2024-01-26,p,9,Reserved",
        "Status[Reserved]=cancelled"
    )]
    [InlineData("Date,Part,Qty,Type\n2024-01-25,p,4,Issue\n2024-01-26,p,90,", "Type[]=receipt")]
    [InlineData("VIN,Sale date,Status\nA,2023-01-14,Sold\nB,2023-02-14,Demo", "Status[Sold]=active")]
    [InlineData("VIN,Delivery date,Status\nA,2023-01-14,Sold\nB,2023-02-14,Sold", "Status[Sold]=retired")]
    public void What_may_change_a_level_is_asked_and_the_answer_settles_it(string table, string answer)
    {
        var unanswered = new TableSet();

        Assert.Throws<InvalidInputException>(() => unanswered.Read(table));

        Assert.Contains(answer, unanswered.Answers);
        Assert.NotEmpty(new TableSet { Map = [answer] }.Read(table));
    }

    [Fact]
    public void A_fleet_that_buys_its_vehicles_loses_them_by_a_sale()
    {
        var records = new TableSet().Read("VIN,Purchase date,Sale date\nA,2021-01-14,\nB,2021-02-14,2023-05-20");

        Assert.Equal("vehicle A 2021-01-14; vehicle B 2021-02-14", string.Join("; ", records.Select(TableSet.Brief)));
        Assert.Equal([null, new DateTime(2023, 5, 20)], records.Cast<VehicleRecord>().Select(one => one.RetiredAt));
    }

    [Theory]
    [InlineData("Credit sale")]
    [InlineData("Sales receipt")]
    [InlineData("GI for cost center")]
    public void Some_issues_have_the_words_of_a_return_or_a_receipt(string movement) =>
        Assert.Equal(
            Used,
            new TableSet().Briefs($"Date,Part,Qty,Type\n2024-01-25,p,4,{movement}\n2024-01-26,p,4,Core return")
        );

    [Fact]
    public void A_receipt_that_is_taken_back_is_no_second_receipt() =>
        Assert.Equal(
            $"receipt p 2024-01-20 50; {Used}",
            new TableSet().Briefs(
                "Date,Part,Qty,Type\n2024-01-20,p,50,Receipt\n2024-01-21,p,-10,Receipt\n2024-01-25,p,4,Issue"
            )
        );

    [Theory]
    [InlineData("Reference", "PO-", 50, 6)]
    [InlineData("Description", "Received from Acme on note ", 50, 6)]
    [InlineData("Notes", "Received by fitter ", 2, 0)]
    public void Text_that_speaks_of_supply_marks_receipts_if_their_rows_are_lots(
        string heading,
        string text,
        int size,
        int receipts
    )
    {
        var rows = Enumerable
            .Range(1, 24)
            .Select(day => $"2024-01-{day:00},p,{(day % 4 == 0 ? $"{size},{text}" : "2,Bay ")}{day}");

        var records = new TableSet().Read($"Date,Part,Qty,{heading}\n{string.Join('\n', rows)}");

        Assert.Equal(receipts, records.OfType<ReceiptRecord>().Count());
        Assert.Equal(24 - receipts, records.OfType<IssueRecord>().Count());
    }

    [Fact]
    public void The_quantity_of_a_material_document_list_is_known() =>
        Assert.Equal(
            Used,
            new TableSet().Briefs("Material;Movement Type;Posting Date;Qty in unit of entry\np;261;25.01.2024;4-")
        );

    [Theory]
    [InlineData("Part", "Labour")]
    [InlineData("P", "L")]
    public void A_line_of_labour_is_no_spare(string part, string labour) =>
        Assert.Equal(
            "warranty A p 2024-01-25",
            new TableSet().Briefs($"{Claims},Line type,Qty\nW1,A,p,2024-01-25,{part},1\nW1,A,p,2024-01-25,{labour},2")
        );

    [Fact]
    public void A_part_that_was_adjusted_where_others_were_replaced_took_no_spare()
    {
        var records = new TableSet().Read($"{Claims},Action\nW1,A,p,2024-01-25,Replaced\nW2,B,p,2024-01-26,Adjusted");

        Assert.Equal([null, false], records.Cast<WarrantyRecord>().Select(claim => claim.TakesSpare));
    }

    [Theory]
    [InlineData("Denial reason", "", "Out of cover", 1)]
    [InlineData("Denial reason,Status", ",Paid", "No invoice,Paid", 2)]
    [InlineData("Status", "Paid", "Partially denied", 2)]
    public void A_claim_counts_unless_all_of_it_stays_denied(
        string headings,
        string first,
        string second,
        int claims
    ) =>
        Assert.Equal(
            claims,
            new TableSet().Read($"{Claims},{headings}\nW1,A,p,2024-01-25,{first}\nW2,B,p,2024-01-26,{second}").Count
        );

    [Theory]
    [InlineData("Min lead time", "21", 21)]
    [InlineData("Avg lead time", "21", 21)]
    [InlineData("Lead time", "approx. 3 wks", 21)]
    [InlineData("Lead time", "6-8 weeks ARO", 56)]
    public void A_lead_time_is_read_however_it_is_hedged(string heading, string cell, double days) =>
        Assert.Equal(days, Single<ComponentRecord>($"Part,{heading},Price\np,{cell},3").LeadTimeDays);

    [Theory]
    [InlineData("Qty (dozen)", 24)]
    [InlineData("Qty (thousands)", 2000)]
    [InlineData("Qty (pcs)", 2)]
    public void A_quantity_may_have_its_unit_in_its_heading(string heading, double pieces) =>
        Assert.Equal(pieces, Single<IssueRecord>($"Date,Part,{heading}\n2024-01-25,p,2").Quantity);

    [Fact]
    public void A_flag_of_ones_and_zeros_may_mark_returns() =>
        Assert.Equal(
            $"{Used}; issue p 2024-01-26 -3",
            new TableSet().Briefs("Date,Part,Qty,Is return\n2024-01-25,p,4,0\n2024-01-26,p,3,1")
        );

    [Fact]
    public void Stock_in_a_quarantine_cage_is_not_on_hand() =>
        Assert.Equal(5, Single<StockRecord>("Part,Bin,On hand\np,A1,5\np,QUARANTINE-01,7\np,Scrap cage,2").OnHand);

    [Fact]
    public void Every_column_of_unusable_stock_is_taken_off()
    {
        var tables = new TableSet { Map = ["unusable=Damaged"] };

        var count = Assert.Single(tables.Read("Part,On hand,Damaged,Quarantined\np,20,4,2"));

        Assert.Equal(14, ((StockRecord)count).OnHand);
    }

    [Fact]
    public void Moves_to_customers_are_issues_and_those_from_vendors_receipts() =>
        Assert.Equal(
            $"receipt p 2024-01-20 50; transfer p 2024-01-21 9 North>South; {Used}",
            new TableSet().Briefs(
                """
                Date,Product,From,To,Quantity
                2024-01-20,p,Partners/Vendors,North,50
                2024-01-21,p,North,South,9
                2024-01-25,p,South,Partners/Customers,4
                2024-01-26,p,South,Virtual Locations/Inventory adjustment,3
                """
            )
        );

    [Theory]
    [InlineData("Debit", "Credit")]
    [InlineData("Debit qty", "Credit qty")]
    public void Debits_and_credits_are_asked_about(string debit, string credit)
    {
        var table = $"Date,Part,{debit},{credit},Balance\n2024-01-20,p,50,,50\n2024-01-25,p,,4,46";

        Assert.Contains($"count={credit}", RefusalOf(table), StringComparison.Ordinal);
        Assert.Equal($"receipt p 2024-01-20 50; {Used}", new TableSet { Map = [$"count={credit}"] }.Briefs(table));
    }

    [Fact]
    public void A_status_may_name_the_successor()
    {
        var parts = new TableSet().Read("Part,Lead time,Status\nA,14,Superseded by B\nB,7,Active");

        Assert.Equal(["A"], parts.Cast<ComponentRecord>().Single(part => part.Component == "B").Replaces!);
    }

    [Theory]
    [InlineData("Account", "Workshop", "Scrap")]
    [InlineData("GL account", "5000 Repairs", "5900 Write-off")]
    [InlineData("Customer", "Acme Scrap Metals", "Inter-branch transfer")]
    public void What_is_booked_to_scrap_or_a_branch_is_no_demand(string heading, string used, string other) =>
        Assert.Equal(
            Used,
            new TableSet().Briefs($"Date,Part,Qty,{heading}\n2024-01-25,p,4,{used}\n2024-01-26,p,9,{other}")
        );

    [Theory]
    [InlineData("extraLeadDays=Transit time (weeks)", 35)]
    [InlineData("ignore=Transit time (weeks)", 14)]
    public void A_transit_time_beside_a_lead_time_is_asked_about(string answer, double days)
    {
        const string Table = "Part,Lead time,Transit time (weeks)\np,14,3";

        Assert.Contains(answer, RefusalOf(Table), StringComparison.Ordinal);
        Assert.Equal(days, ((ComponentRecord)Assert.Single(new TableSet { Map = [answer] }.Read(Table))).LeadTimeDays);
    }

    [Theory]
    [InlineData("Price in cents", 2.5)]
    [InlineData("Unit cost (pence)", 2.5)]
    [InlineData("Price (000s)", 250_000)]
    [InlineData("Price per 1000", 0.25)]
    public void A_price_may_be_in_cents_or_thousands(string heading, double price) =>
        Assert.Equal(price, Single<ComponentRecord>($"Part,{heading}\np,250").UnitCost);

    [Fact]
    public void A_list_of_vehicles_that_mostly_lack_their_dates_is_refused()
    {
        var table = "VIN,In service date\na,2024-01-25\nb,\nc,\nd,"u8.ToArray();
        using var file = InputFile.Open("vehicles.csv", () => new MemoryStream(table), options: null);

        var refusal = Assert.Throws<InvalidInputException>(() => RecordFile.Read(file).ToList());

        Assert.Contains("3 of 4 rows refused", refusal.Message, StringComparison.Ordinal);
    }

    private static string RefusalOf(string table) =>
        Assert.Throws<InvalidInputException>(() => new TableSet().Read(table)).Message;

    private static T Single<T>(string table) => Assert.IsType<T>(Assert.Single(new TableSet().Read(table)));
}
