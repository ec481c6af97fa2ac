using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>The layouts in which field data come: other systems' exports, Nevada charts, sales and returns.</summary>
public class FieldDataTests
{
    [Fact]
    public void The_automotive_export_imports_with_survivors_imputed_and_marked()
    {
        var records = ReadMapped("automotive-field-data.csv", mapping: "automotive");

        var history = History(records, "part");

        Assert.Equal(10_684, history.Fleet.Vehicles.Count);
        Assert.Equal(684, history.Lifetimes.Failures);
        Assert.Equal(10_000, history.ImputedVehicles);
        Assert.Equal(10_000, history.Findings.Count(finding => finding.Kind == FindingKind.Imputed));
    }

    [Fact]
    public void The_machine_logs_import_with_late_entry_and_preventive_swaps()
    {
        var machines = ReadMapped("machines/PdM_machines.csv", mapping: "machines");
        var maintenance = ReadMapped("machines/PdM_maint.csv", mapping: "machine-maintenance");
        var failures = ReadMapped("machines/PdM_failures.csv", mapping: "machine-failures");

        var fleet = FleetSnapshot.Of([.. machines, .. maintenance, .. failures], Today);

        var failuresByComponent = fleet.Components.Keys.Select(name => fleet.History(name)!.Lifetimes.Failures);
        Assert.Equal([192, 259, 131, 179], failuresByComponent);

        // Machine 1's comp4 was fitted on 2014-07-16 at 06:00, and failed on 2015-01-05 at 06:00.
        var lives = fleet.History("comp4")!.Lifetimes.Rows;
        Assert.Contains(lives, row => row is { IsExact: true, Lower: 173, Entry: 168.75 });
    }

    [Theory]
    [InlineData(
        """
            Month,Shipped,2024-02,2024-03,Total
            2024-01,100,3,5,8
            2024-02,50,,2,2
            Total,150,3,7,10
            """,
        "0-1.5:5 1.5-2.5:5 1.5-∞:48 2.5-∞:92"
    )]
    [InlineData(
        """
            Month,Shipped,1,2
            Jan 2024,100,3,5
            Feb 2024,50,2,
            """,
        "0-1:5 1-2:5 1-∞:48 2-∞:92"
    )]
    public void A_nevada_chart_gives_failures_by_month_and_survivors(string chart, string months)
    {
        var rows = LifetimeFile.Read(FileOf(chart)).Canonical().Rows;

        Assert.Equal(months, string.Join(" ", rows.Select(InMonths)));
    }

    [Theory]
    [InlineData("Month,Plant,Shipped,2024-02,2024-03\n2024-01,A,100,3,5")]
    [InlineData("Month,Shipped,2024-03,2024-02\n2024-01,100,5,3")]
    public void A_nevada_chart_with_other_or_disordered_columns_is_refused_with_the_layout_that_is_needed(
        string chart
    ) => Refused("a Nevada chart has the period, the number shipped, then", () => LifetimeFile.Read(FileOf(chart)));

    [Fact]
    public void Next_months_chart_replaces_this_months()
    {
        var thisMonth = ReadPumpChart("Month,Shipped,1,2\n2024-01,100,3,");
        var nextMonth = ReadPumpChart("Month,Shipped,1,2\n2024-01,100,3,5");

        var data = History([.. RecordsOf(Make.Component("pump")), .. thisMonth, .. nextMonth]).Lifetimes;

        Assert.Equal(100, data.Units);
        Assert.Equal(8, data.Failures);
    }

    [Fact]
    public void A_nevada_chart_with_more_returns_than_shipments_is_refused()
    {
        const string Chart = "Month,Shipped,1,2\n2024-01,4,3,5";

        Refused("line 2: more units were returned than shipped", () => ReadPumpChart(Chart));
    }

    [Fact]
    public void Sales_and_returns_give_ages_in_days()
    {
        const string Table = """
            Date sold,Date returned,Quantity
            2024-01-01,,3
            2024-01-01,2024-01-11,2
            2024-01-11,,1
            """;

        var data = LifetimeFile.Read(FileOf(Table, new ReadOptions { AsOf = Dates.Utc(2024, 2, 1) }));

        Assert.Equal("10/1/0 10/1/0 21/0/0 31/0/0", Spelled(data));
    }

    private static List<FieldRecord> ReadMapped(string file, string mapping)
    {
        var options = JsonFile.Read<ReadOptions>(Example($"mappings/{mapping}.json"));
        return RecordFile.ReadAll(Shared(file, options));
    }

    private static List<FieldRecord> ReadPumpChart(string chart) =>
        RecordFile.ReadAll(FileOf(chart, new ReadOptions { Component = "pump" }));

    /// <summary>As "lower-upper:count".</summary>
    private static string InMonths(Lifetime row)
    {
        var upper = row.IsSurvivor ? "∞" : $"{row.Upper / Days.PerMonth}";
        return $"{row.Lower / Days.PerMonth}-{upper}:{row.Count}";
    }
}
