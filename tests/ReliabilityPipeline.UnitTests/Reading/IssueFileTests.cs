using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Stores ledgers, and tables with a column for each month.</summary>
public class IssueFileTests
{
    [Fact]
    public void A_ledger_gives_issues_and_returns()
    {
        var records = Read("Issue date;SKU;Qty issued;Warehouse\n31.01.2024;wiper;4;north\n01.02.2024;wiper;-1;\n");

        Assert.Equal(["wiper 2024-01-31 4 north", "wiper 2024-02-01 -1 "], Spelled(records));
    }

    [Theory]
    [InlineData("Part,2024-01,2024-02,2024-03\nwiper,4,,-1\nTotal,4,0,-1\nFrom the stores system\n")]
    [InlineData("Sales by month\nItem;Mar 2024;Feb 2024;Jan 2024;Total\nwiper;-1;;4;3\n")]
    [InlineData("Part,01/01/2024,01/02/2024,01/03/2024,01/04/2024\nwiper,4,,-1,0\n")]
    [InlineData("Part,1/1/2024,2/1/2024,3/1/2024\nwiper,4,,-1\n")]
    public void A_table_of_months_declares_its_parts_and_says_where_it_ends(string table)
    {
        var records = Read(table);

        var fleet = FleetSnapshot.Of(records, Today);
        Assert.Equal(["wiper 2024-01-15 4 ", "wiper 2024-03-15 -1 "], Spelled(records));
        Assert.Equal(["wiper"], fleet.Components.Keys);
        Assert.Equal(Dates.Utc("2024-04-01"), fleet.AsOf);
    }

    [Fact]
    public void A_later_table_corrects_an_earlier_one()
    {
        var records = Merged(
            "Part,Depot,Lead time days,Service level,2024-01,2024-02\nwiper,north,10,0.99,4,9\n",
            "Part,Depot,Lead time days,2024-02,2024-03\nwiper,north,20,0,2\n"
        );

        var fleet = FleetSnapshot.Of(records, Today);

        Assert.Equal([4, 0, 2], fleet.Issues.Of("wiper").Select(issue => issue.Quantity));
        Assert.Equal(20, fleet.Components["wiper"].LeadTimeDays);
        Assert.Equal(0.99, fleet.Components["wiper"].ServiceLevel);
        Assert.Empty(fleet.Findings);
    }

    [Fact]
    public void A_bare_name_in_a_table_gives_way_to_a_declaration()
    {
        var declared = Make.Component("wiper") with { Id = "!", LeadTimeDays = 5 };

        var fleet = FleetSnapshot.Of([declared, .. Read("Part,2024-01,2024-02\nwiper,4,9\n")], Today);

        Assert.Equal(5, fleet.Components["wiper"].LeadTimeDays);
        Assert.Empty(fleet.Findings);
    }

    [Theory]
    [InlineData("Part,2024-01,2024-03\nwiper,1,2\n", "'2024-03' comes next after '2024-01'")]
    [InlineData("Part,2024-01-01,2024-01-08\nwiper,1,2\n", "one column for each month")]
    [InlineData("Part,2024-01,2024-02,2024-03\nwiper,1,NA,2\n", "2024-02 of 'wiper' is NA")]
    [InlineData("Part,2024-01,2024-02,2024-03\nwiper,30,,30\n", "is empty, as for every part")]
    [InlineData("Part,2024-01,2024-02\nwiper,1,2\nwiper,3,4\n", "has a row already")]
    [InlineData("Part,2024-01,2024-02\nwiper,0,0\n", "no issue in any month")]
    [InlineData("Date,Part,Quantity\n2024-01-05,wiper,\n", "the quantity is empty")]
    public void A_doubtful_table_is_refused_with_its_cause(string table, string cause) =>
        Refused(cause, () => Read(table));

    [Fact]
    public void Records_cannot_be_declared_complete_ahead_of_time() =>
        Refused("is to come", () => CompleteRecords.CompleteUntil(Today.AddDays(2), Today));

    private static List<FieldRecord> Read(string text) => RecordFile.ReadAll(FileOf(text));

    private static IEnumerable<string> Spelled(List<FieldRecord> records) =>
        records
            .OfType<IssueRecord>()
            .Select(issue => $"{issue.Component} {issue.At:yyyy-MM-dd} {issue.Quantity} {issue.Depot}");
}
