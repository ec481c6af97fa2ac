using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.UnitTests.Demand;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Coverage;

/// <summary>
/// A cover that nobody declared may differ by model, or have changed with the date or the date of sale.
/// </summary>
public class ChangedCoverTests
{
    private const int FirstOfLaterSales = 175;

    private static readonly KnownFleet Plain = new()
    {
        Vehicles = 700,
        Days = 2500,
        DeliveryShare = 0.95,
        Shape = 1.8,
        ScaleDays = 1200,
        Describe = (vehicle, record) => record with { Model = vehicle % 2 == 0 ? "A" : "B" },
    };

    [Theory]
    [InlineData("by model", "^24 months on model A; 48 months$")]
    [InlineData("longer for later sales", "^24 months, until about .*; 48 months$")]
    [InlineData("shorter for later sales", "^24 months, sold from .*; 48 months$")]
    [InlineData("lifted", "^24 months, until about [0-9-]+$")]
    public void Each_cover_is_found_once_and_the_demand_is_the_true_one(string kind, string covers)
    {
        var fleet = Covered(
            (vehicle, at) =>
                kind switch
                {
                    "by model" => vehicle % 2 == 0 ? 24 : 48,
                    "longer for later sales" => vehicle < FirstOfLaterSales ? 24 : 48,
                    "shorter for later sales" => vehicle < FirstOfLaterSales ? 48 : 24,
                    _ => at < Today.AddDays(-300) ? 24 : 120,
                }
        );

        var history = History(fleet.Records());

        Assert.Matches(covers, string.Join("; ", history.Coverage.Covers.Inferred));
        Near(Plain.TrueDemand(), Plan(history).Forecast!.Mean, 0.2);
    }

    [Fact]
    public void A_cover_that_is_overruled_is_no_longer_named()
    {
        var records = WithSlowValve(Covered((_, _) => 24), coverage: null);

        var history = History([.. records, new CoverRecord { Id = "no limit" }]);

        Assert.NotEmpty(CoverageReport.Of(History(records).Fleet)!.Inferences);
        Assert.Empty(CoverageReport.Of(history.Fleet)!.Inferences);
        Assert.Empty(CoverageReport.Of(history.Fleet, history.Component)!.Inferences);
    }

    [Fact]
    public void A_new_parts_list_with_a_longer_cover_leaves_a_slow_parts_past_alone()
    {
        var records = WithSlowValve(Covered((_, _) => 24), new WarrantyCoverage(60, null));

        var valve = History(records, "valve");

        Assert.Equal(24, Assert.Single(valve.Coverage.Covers.Inferred).Limits.Months);
    }

    [Fact]
    public void The_lull_after_a_wave_of_wear_out_is_seldom_taken_for_a_cover()
    {
        var steep = Plain with { Vehicles = 200, Days = 1460, Shape = 6, ScaleDays = 1000 };

        var histories = Generate(20, seed => History((steep with { Seed = seed }).Records()));

        Assert.InRange(histories.Count(history => history.Coverage.Covers.IsLimited), 0, 1);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(6, true)]
    public void One_busy_vehicle_that_falls_silent_shows_no_cover_but_several_do(int oldVehicles, bool isCover)
    {
        var monthsInService = Enumerable.Range(0, oldVehicles).Select(old => 50 + 3 * old).Concat([10, 20, 30]);
        var records = monthsInService.SelectMany((months, vehicle) => ClaimingWeekly($"V{vehicle}", months));

        var history = History(Make.Numbered([Plain.Component, .. records]));

        Assert.Equal(isCover ? "36 months" : "", string.Join("; ", history.Coverage.Covers.Inferred));
    }

    /// <summary>A vehicle whose claims stop when it is 36 months old.</summary>
    private static IEnumerable<FieldRecord> ClaimingWeekly(string vehicle, int monthsInService)
    {
        var sold = Today.AddMonths(-monthsInService);
        var weeks = Enumerable.Range(1, 36 * 30 / 7).Select(week => sold.AddDays(7 * week));
        var claims = weeks
            .Where(day => day <= Today)
            .Select(day => Make.Claim(vehicle, Plain.Component.Component, $"{day:yyyy-MM-dd}"));
        return [Make.Vehicle(vehicle, $"{sold:yyyy-MM-dd}"), .. claims];
    }

    private static KnownFleet Covered(Func<int, DateTime, int> monthsFor) =>
        Plain with
        {
            Report = (vehicle, claim) =>
                claim.At <= Plain.TimeOf(Plain.DeliveryDay(vehicle)).AddMonths(monthsFor(vehicle, claim.At))
                    ? [claim]
                    : [],
        };

    /// <summary>The valve has four claims, and both parts have the coverage.</summary>
    private static List<FieldRecord> WithSlowValve(KnownFleet fleet, WarrantyCoverage? coverage)
    {
        var records = (fleet with { Component = fleet.Component with { Coverage = coverage } }).Records();
        var valves = records
            .OfType<WarrantyRecord>()
            .Take(4)
            .Select(claim => claim with { Id = "", Component = "valve" });
        return Make.Numbered([.. records, .. valves, Make.Component("valve") with { Coverage = coverage }]);
    }
}
