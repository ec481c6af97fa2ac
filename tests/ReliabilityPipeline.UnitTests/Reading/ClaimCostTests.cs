using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Each sum of money in a table of claims reaches the records once.</summary>
public class ClaimCostTests
{
    private const string Claims = "Claim No,VIN,Repair date,Part";

    [Theory]
    [InlineData("Parts cost,Labour cost,Total cost")]
    [InlineData("Part Amount (USD),Labor Amount (USD),Claim Amount (USD)")]
    [InlineData("Materialkosten,Lohnkosten,Betrag")]
    public void Parts_and_labour_are_read_apart(string headings) =>
        Assert.Equal(["pump 210/120/80"], Costs($"{Claims},{headings}\nW1,A,2024-01-25,pump,120,80,210"));

    [Fact]
    public void A_quantity_shares_the_cost_of_its_line() =>
        Assert.Equal(["plug 25//", "plug 25//"], Costs($"{Claims},Qty,Cost\nW1,A,2024-01-25,plug,2,50"));

    [Theory]
    [InlineData("Claim No")]
    [InlineData("Work order")]
    public void A_line_of_labour_goes_to_the_parts_of_its_job(string job)
    {
        var table = $"""
            {job},VIN,Repair date,Part,Line type,Cost
            W1,A,2024-01-25,pump,Part,100
            W1,A,2024-01-25,seal,Part,10
            W1,A,2024-01-25,,Labour,60
            W2,B,2024-01-26,pump,Part,100
            W3,C,2024-01-27,,Labour,45
            """;

        Assert.Equal(["pump 100//", "pump 130//30", "seal 40//30"], Costs(table));
    }

    [Theory]
    [InlineData("Claim amount", "150")]
    [InlineData("Line cost", "300")]
    public void A_total_that_each_line_repeats_counts_once(string heading, string each) =>
        Assert.Equal(
            [$"left {each}//", $"right {each}//"],
            Costs($"{Claims},{heading}\nW1,A,2024-01-25,left,300\nW1,A,2024-01-25,right,300")
        );

    private static IEnumerable<string> Costs(string table) =>
        new TableSet()
            .Read(table)
            .OfType<WarrantyRecord>()
            .Select(claim => $"{claim.Component} {claim.Cost}/{claim.PartsCost}/{claim.LabourCost}")
            .Order(StringComparer.Ordinal);
}
