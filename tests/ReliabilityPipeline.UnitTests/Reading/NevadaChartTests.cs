using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.UnitTests.Demand;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>
/// Warranty charts by any period. Expected lives are worked by hand, in periods, as "lower-upper:count".
/// </summary>
public class NevadaChartTests
{
    private const double Week = 7;
    private const double Quarter = Days.PerYear / 4;

    [Theory]
    [InlineData(Week, "Week|2024-W52|2025-W01", "2024-W52,2025-W01")]
    [InlineData(Week, "Week of|30/12/2024|06/01/2025", "30/12/2024,06/01/2025")]
    [InlineData(Week, "Ship week|7|8", "Wk 7,Wk 8")]
    [InlineData(Days.PerMonth, "Month|12/01/2024|01/01/2025", "Returns Dec-24,Returns Jan-25")]
    [InlineData(Days.PerMonth, "Month|Dec|Jan", "December,January")]
    [InlineData(Days.PerMonth, "Month|Dec 2024|Jan 2025", "Dec,Jan")]
    [InlineData(Days.PerMonth, "Month|Dec|Jan", "2024-12,2025-01")]
    [InlineData(Days.PerMonth, "Month|2024 12|2025 01", "2024 12,2025 01,Remarks")]
    [InlineData(Days.PerMonth, "Period|202412|202501", "M1,M2")]
    [InlineData(Quarter, "Quarter|Q4 2024|Q1 2025", "2024-Q4,2025Q1")]
    [InlineData(Quarter, "Quarter|2024-10-01|2025-01-01", "2024-12-31,2025-03-31")]
    [InlineData(Quarter, "Quarter|4Q24|1Q25", "1,2")]
    [InlineData(Days.PerYear, "Model year|FY2023|FY2024", "2023,2024")]
    public void A_chart_by_the_calendar_is_read_in_its_own_period(double days, string rows, string columns)
    {
        var labels = rows.Split('|');
        var chart = $"{labels[0]},Volume,{columns}\n{labels[1]},100,3,5\n{labels[2]},50,,2";

        Assert.Equal("0-0.5:5 0.5-1.5:5 0.5-∞:48 1.5-∞:92", Lives(chart, days));
    }

    [Theory]
    [InlineData(Week, "Week,Sold,1,2,3\n1,100,3,5,\n2,50,2,,")]
    [InlineData(Quarter, "Quarter,Sold,Q1,Q2,Q3\n2024 Q1,100,3,5,0\n2024 Q2,50,2,0,0")]
    [InlineData(Days.PerMonth, "Month,Sold,1 MIS,2 MIS\n2024-01,100,3,5\n2024-02,50,2,\n2024-03,,,")]
    public void A_chart_by_period_in_service_ends_on_its_diagonal(double days, string chart) =>
        Assert.Equal("0-1:5 1-2:5 1-∞:48 2-∞:92", Lives(chart, days));

    [Theory]
    [InlineData(",", null, "0-0.5:1 0.5-1.5:9 1.5-∞:90")]
    [InlineData("0,0", null, "0-0.5:1 0.5-1.5:9 1.5-∞:90")]
    [InlineData(",", "2025-03-31", "0-0.5:1 0.5-1.5:9 2.5-∞:90")]
    [InlineData(",", "2025-02-14", "0-0.5:1 0.5-1:9 1-∞:90")]
    public void Periods_still_to_come_are_no_time_without_failures(string lastCells, string? asOf, string lives)
    {
        var chart = $"Month,Shipped,2025-01,2025-02,2025-03,2025-04\n2025-01,100,1,9,{lastCells}\n2025-04,70,,,,";
        var options = new ReadOptions { AsOf = asOf is null ? null : Dates.Utc(asOf) };

        Assert.Equal(lives, Lives(chart, Days.PerMonth, options));
    }

    [Fact]
    public void Numbered_columns_that_zeros_leave_open_are_asked_about()
    {
        const string Chart = "Month,Shipped,1,2,3\n2025-01,10,0,0,1\n2025-02,10,0,0,1\n2025-03,10,0,0,1";

        Refused("--layout nevada-calendar", () => Lives(Chart, Days.PerMonth));
        Assert.Equal("2-3:3 3-∞:27", Lives(Chart, Days.PerMonth, new ReadOptions { Layout = "nevada-age" }));
    }

    [Fact]
    public void Returns_after_the_last_day_covered_are_refused()
    {
        var options = new ReadOptions { AsOf = Dates.Utc(2025, 1, 31) };

        Refused("after --as-of", () => Lives("Month,Shipped,2025-01,2025-02\n2025-01,100,1,9", Days.PerMonth, options));
    }

    [Fact]
    public void The_units_shipped_are_the_fleet_of_the_stock_level()
    {
        const string Chart = "Month,Shipped,2025-01,2025-02\n2025-01,600,1,9\n2025-02,400,,2";
        var records = RecordFile.ReadAll(FileOf(Chart, new ReadOptions { Component = "pump" }));
        var history = History([.. RecordsOf(Make.Component("pump")), .. records]);

        var plan = Publishing.RunWith(history, ModelEnsemble.Known(new Exponential(0.001))).Advise();

        // 1,000 units fail at 0.001 a day for 60 days, and R gives qpois(0.95, 60) = 73.
        Near(60, plan.Forecast!.Mean, 1e-3);
        Assert.Equal(73, plan.Forecast.StockLevel);
        Assert.Equal(Dates.Utc(2025, 2, 28), history.AsOf);
    }

    private static string Lives(string chart, double days, ReadOptions? options = null)
    {
        var rows = LifetimeFile.Read(FileOf(chart, options)).Canonical().Rows;
        return string.Join(" ", rows.Select(Spell));

        string Spell(Lifetime row) =>
            $"{row.Lower / days:0.##}-{(row.IsSurvivor ? "∞" : $"{row.Upper / days:0.##}")}:{row.Count}";
    }
}
