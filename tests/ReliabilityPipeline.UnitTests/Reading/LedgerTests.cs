using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Reading;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Rows that mean something only beside others: claim lines, cancellations, returns and bins.</summary>
public class LedgerTests
{
    [Theory]
    [InlineData("Claim status", "Paid", "Denied")]
    [InlineData("STATUS", "COMP", "CAN")]
    [InlineData("State", "Approved", "Rejected by supplier")]
    [InlineData("Bearbeitung", "bezahlt", "abgelehnt")]
    [InlineData("Statut", "Payée", "Annulée")]
    [InlineData("Outcome", "Accepted", "Declined")]
    [InlineData("Cancelled?", "N", "Y")]
    [InlineData("Storno", "", "X")]
    [InlineData("Cancellation date", "", "2024-05-25")]
    [InlineData("Approved", "yes", "no")]
    [InlineData("Qty", "1", "0")]
    public void A_cancelled_claim_is_no_failure(string heading, string standing, string cancelled)
    {
        var table = $"VIN,Part,Repair date,{heading}\nA,p,2024-03-25,{standing}\nB,p,2024-03-25,{cancelled}";

        Assert.Equal("warranty A p 2024-03-25", new TableSet().Briefs(table));
    }

    [Fact]
    public void A_cancelled_claim_with_a_number_retracts_it()
    {
        var records = RecordFile.ReadAll(FileOf("Claim no,VIN,Part,Date,Status\nW1,A,p,2024-03-25,Void"));

        Assert.Equal("W1", Assert.IsType<Retraction>(Assert.Single(records)).Id);
    }

    [Fact]
    public void Lines_of_one_claim_get_the_same_ids_in_any_order()
    {
        string[] lines =
        [
            "W1,A,pump,2024-03-25,2",
            "W1,A,belt,2024-03-25,1",
            "W1,A,,2024-03-25,1.5",
            "W2,B,pump,2024-03-25,1",
        ];
        string[] expected = ["W1 belt", "W1#2 pump", "W1#3 pump", "W2 pump"];

        Assert.Equal(expected, IdsOf(lines));
        Assert.Equal(expected, IdsOf(lines.Reverse()));

        static IEnumerable<string> IdsOf(IEnumerable<string> lines) =>
            new TableSet()
                .Read("Claim ID,VIN,Part,Date,Qty\n" + string.Join('\n', lines))
                .Cast<WarrantyRecord>()
                .Select(claim => $"{claim.Id} {claim.Component}")
                .Order(StringComparer.Ordinal);
    }

    [Fact]
    public void The_labour_and_the_material_of_one_repair_are_one_failure()
    {
        const string Table = "Claim no,VIN,Part,Date,Cost\nW1,A,p,2024-03-25,400\nW1,A,p,2024-03-25,90";

        Assert.Equal("warranty A p 2024-03-25", new TableSet().Briefs(Table));
    }

    [Theory]
    [InlineData("MATNR;EQUNR;BUDAT;BWART;MENGE", "261;1", "262;1")]
    [InlineData("Item;Asset;Date;Transaction type;Qty", "Issue;-1", "Return;1")]
    [InlineData("Artikel;Fahrzeug;Buchungsdatum;Menge", "1-", "1")]
    [InlineData("Part;VIN;Date;Qty", "1", "-1")]
    [InlineData("Part;VIN;Date;Type", "Issue", "Return")]
    public void A_return_undoes_the_issue_before_it(string header, string issue, string back)
    {
        var table =
            $"{header}\np;A;25.01.2024;{issue}\np;A;25.03.2024;{issue}\np;A;27.03.2024;{back}\np;A;25.06.2024;{issue}";

        Assert.Equal("warranty A p 2024-01-25; warranty A p 2024-06-25", new TableSet().Briefs(table));
    }

    [Fact]
    public void A_return_with_no_issue_is_told()
    {
        var set = new TableSet();

        var claims = set.Briefs("Part,VIN,Date,Qty\np,A,2024-01-25,1\np,B,2024-01-26,-1");

        Assert.Equal("warranty A p 2024-01-25", claims);
        Assert.Contains("1 return with no earlier issue", set.Tables[0].Statement, StringComparison.Ordinal);
    }

    [Fact]
    public void A_ledger_tells_its_issues_and_returns_from_its_receipts()
    {
        const string Table =
            "Type,Item,Date,Qty,Unit\nReceipt,p,2024-01-20,50,EA\nIssue,p,2024-01-25,-4,EA\nReturn,p,2024-01-26,1,EA";

        Assert.Equal(
            "receipt p 2024-01-20 50; issue p 2024-01-25 4; issue p 2024-01-26 -1",
            new TableSet().Briefs(Table)
        );
    }

    [Fact]
    public void A_ledger_whose_unused_column_names_vehicles_says_so()
    {
        var set = new TableSet { Stored = [Make.Vehicle("A", "2022-01-25")] };

        set.Read("Part,Date,Qty,Objekt\np,2024-01-25,1,A");

        Assert.Contains(set.Warnings, warning => warning.Contains("vehicle=Objekt", StringComparison.Ordinal));
    }

    [Fact]
    public void Negative_issues_beside_what_may_be_receipts_are_refused()
    {
        const string Table = "Part,Date,Qty\np,2024-01-20,50\np,2024-01-21,-4\np,2024-01-22,-4\np,2024-01-23,-4";

        Refused("positive:=receipt", () => new TableSet().Read(Table));

        var issues = new TableSet { Map = ["count=Qty*-1"] }
            .Read(Table)
            .Cast<IssueRecord>();
        Assert.Equal([-50, 4, 4, 4], issues.Select(issue => issue.Quantity));
    }

    [Theory]
    [InlineData("Part,Date,Bin,On hand,On order\np,2026-05-01,A1,5,4\np,2026-05-01,B7,1,2")]
    [InlineData("Material;Zähldatum;Lagerplatz;Bestand;Bestellt\np;01.05.2026;A1;5;4\nP;28.04.2026;B7;1;2")]
    [InlineData("SKU,As of,QOH,Qty on order\np,2026-05-01,3,3\np,2026-05-01,3,3")]
    public void Bins_and_their_orders_add_up(string table)
    {
        var count = Assert.IsType<StockRecord>(Assert.Single(new TableSet().Read(table)));

        Assert.Equal("stock p 2026-05-01 6", TableSet.Brief(count));
        Assert.Equal(6, count.Orders!.Sum(order => order.Quantity));
    }

    [Fact]
    public void A_bin_that_is_counted_again_is_not_added_to_itself()
    {
        const string Table = "Part,Date,Bin,On hand\np,2026-04-01,A,5\np,2026-04-01,B,1\np,2026-05-01,A,2";

        Assert.Equal("stock p 2026-04-01 6; stock p 2026-05-01 2", new TableSet().Briefs(Table));
    }

    [Fact]
    public void A_stock_list_with_no_date_is_of_today_and_its_orders_are_due_by_their_date_or_lead_time()
    {
        const string Table = "Item no,Qty on hand,On order,ETA\np,5,4,2026-06-20\nq,1,2,";
        var set = new TableSet { Stored = [Make.Component("q") with { LeadTimeDays = 10 }] };

        var counts = set.Read(Table).Cast<StockRecord>().ToList();

        Assert.All(counts, count => Assert.Equal(Today, count.At));
        Assert.Equal([Dates.Utc(2026, 6, 20), Today.AddDays(10)], counts.Select(count => count.Orders![0].DueAt));
    }
}
