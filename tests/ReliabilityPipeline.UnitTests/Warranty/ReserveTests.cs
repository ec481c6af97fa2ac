using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Fleet.Warranty;

namespace ReliabilityPipeline.UnitTests.Warranty;

/// <summary>
/// A maker whose pumps fail at a constant rate by the km, so that every expected count is that rate times the true km.
/// </summary>
public class ReserveTests
{
    private const double MeanLifeKm = 100_000;
    private const double MeanCost = 400;

    /// <summary>About 1,500 claims fix the rate to 3%, and the silent vehicles' mileage is estimated.</summary>
    private const double Tolerance = 0.1;

    private static readonly VehicleMaker Maker = new VehicleMaker(
        months: 44,
        perMonth: 120,
        new SeededRandom(7)
    ).WithPart("pump", _ => new Weibull(1, MeanLifeKm), new SeededRandom(8), MeanCost);

    private static readonly FleetSnapshot Fleet = FleetSnapshot.Of(Maker.Records(), Maker.Close);

    private static readonly RecallTerms LastYear = new(
        Dates.Utc("2024-01-01"),
        Dates.Utc("2024-06-30"),
        Models: null,
        CostEach: 250
    );

    private static readonly RunSettings Settings = RunSettings.Default.WithoutDiagnostics();

    private static readonly WarrantyReport Report = WarrantyReview.Of(
        Fleet,
        new WarrantyQuery
        {
            Component = "pump",
            CoverMonths = 48,
            CoverUsage = 80_000,
            Recall = LastYear,
        },
        Settings
    );

    [Fact]
    public void The_reserve_is_the_claims_still_to_come_under_cover_at_the_claims_own_prices()
    {
        var expected = ExpectedClaims(Maker.Vehicles, daysAgo: 24);
        var item = Assert.Single(Report.Items);

        Near(expected, item.ClaimsToCome!.Mean, Tolerance);
        Near(MeanCost * expected, item.Reserve!.Mean, Tolerance);
        Near(0.6 * MeanCost, item.CostPerClaim!.Parts!.Value, 0.03);
        Assert.InRange(
            Maker.Claims.Count(claim => claim.ReportedAt > Maker.Close),
            item.ClaimsToCome.Low,
            item.ClaimsToCome.High
        );
    }

    [Fact]
    public void The_claims_not_yet_reported_are_in_their_range()
    {
        var range = Report.Total.NotYetReported!.Claims;

        Assert.InRange(
            Maker.Claims.Count(claim => claim.At <= Maker.Close && claim.ReportedAt > Maker.Close),
            range.Low,
            range.High
        );
    }

    [Fact]
    public void The_months_and_the_claims_not_yet_reported_add_up_to_the_reserve()
    {
        var total = Report.Total;

        Assert.Equal("2024-09", Report.Months[0].Month);
        Near(
            ExpectedClaims(Maker.Vehicles, daysAgo: 0) - ExpectedClaims(Maker.Vehicles, daysAgo: -30),
            Report.Months[0].Claims.Mean,
            Tolerance
        );
        Near(
            total.Reserve!.Mean,
            total.NotYetReported!.Cost!.Mean + Report.Months.Sum(month => month.Cost!.Mean),
            1e-6
        );
    }

    [Fact]
    public void A_longer_cover_adds_the_claims_of_the_km_that_it_gains() =>
        Near(
            ExpectedClaims(Maker.Vehicles, daysAgo: 0, months: 48, km: 80_000)
                - ExpectedClaims(Maker.Vehicles, daysAgo: 0),
            Report.LongerCover!.ExtraClaims.Mean,
            Tolerance
        );

    [Fact]
    public void A_recall_costs_its_vehicles_and_saves_nothing_where_parts_do_not_age()
    {
        var recalled = Maker.Vehicles.Where(vehicle =>
            vehicle.Built >= LastYear.BuiltFrom && vehicle.Built <= LastYear.BuiltTo
        );
        var recall = Report.Recall!;

        Assert.Equal((720, 720, 720 * 250), (recall.Vehicles, recall.Spares, recall.Cost));
        Near(ExpectedClaims(recalled, daysAgo: 0), recall.WithoutRecall!.Claims.Mean, Tolerance);
        Near(720 * 250, recall.NetCost!.Value, Tolerance);
    }

    [Fact]
    public void Pooling_the_vehicles_invents_no_vintages_and_so_leaves_the_range_as_narrow_as_it_is_without()
    {
        var unpooled = new ComponentRun(new ComponentHistory(Fleet, Fleet.Components["pump"]), Settings);
        var review = new WarrantyReview(Fleet, new WarrantyQuery());
        review.Add(unpooled, PartReserve.Of(unpooled), CancellationToken.None);

        var (exact, pooled) = (review.Report().Total.ClaimsToCome!, Report.Total.ClaimsToCome!);

        Near(exact.Low, pooled.Low, 0.04);
        Near(exact.High, pooled.High, 0.04);
    }

    [Fact]
    public void A_sample_of_the_fleet_gives_every_claim_and_about_the_same_reserve_and_build_months()
    {
        var sampled = SampledFleet.Of(Maker.Records(), Maker.Close, held: 1500);

        var report = WarrantyReview.Of(sampled, new WarrantyQuery { Component = "pump", Recall = LastYear }, Settings);

        var rows = Assert.Single(report.ByBuildMonth).Rows;
        var reported = Maker.Claims.Count(claim => claim.ReportedAt <= Maker.Close);
        Assert.True(sampled.IsSampled);
        Assert.Equal((reported, reported), (report.Total.ClaimsSoFar, rows.Sum(row => row.Cells[^1].Claims)));
        Assert.All(rows, row => Near(120, row.Vehicles, 0.05));
        Near(ExpectedClaims(Maker.Vehicles, daysAgo: 24), report.Total.ClaimsToCome!.Mean, Tolerance);
        Near(720, report.Recall!.Vehicles, 0.05);
    }

    [Fact]
    public void Twice_the_usage_doubles_the_demand_and_ends_the_cover_sooner()
    {
        var run = new ComponentRun(Fleet, Fleet.Components["pump"], Settings);
        var scenario = new Scenario { HorizonYears = 1 };

        var usual = ScenarioRunner.Run(scenario, run).Forecast!;
        var doubled = ScenarioRunner.Run(scenario with { UsageFactor = 2 }, run).Forecast!;

        var kmUnderCover = Maker.Vehicles.Sum(vehicle =>
        {
            var served = (Maker.Close - vehicle.Sold).TotalDays;
            var days = Math.Min(Days.PerYear + Math.Min(0, served), 3 * Days.PerYear - Math.Max(0, served));
            return Math.Max(
                0,
                Math.Min(2 * vehicle.KmPerDay * days, VehicleMaker.CoverKm - vehicle.KmPerDay * Math.Max(0, served))
            );
        });
        Near(2 * usual.Mean, doubled.Mean, 0.03);
        Near(kmUnderCover / MeanLifeKm, doubled.Cover!.Inside.Mean, Tolerance);
    }

    [Theory]
    [InlineData(0.0, null, "months of a longer cover")]
    [InlineData(double.NaN, null, "months of a longer cover")]
    [InlineData(null, -1.0, "usage of a longer cover")]
    [InlineData(24.0, 60_000.0, "longer than the present one")]
    public void An_impossible_cover_is_refused(double? months, double? usage, string cause)
    {
        var query = new WarrantyQuery { CoverMonths = months, CoverUsage = usage };

        var refusal = Assert.Throws<InvalidInputException>(() => WarrantyReview.Of(Fleet, query, Settings));

        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
    }

    /// <summary>Those under a cover since so many days before the close.</summary>
    private static double ExpectedClaims(
        IEnumerable<MadeVehicle> vehicles,
        double daysAgo,
        double months = VehicleMaker.CoverMonths,
        double km = VehicleMaker.CoverKm
    ) =>
        vehicles.Sum(vehicle =>
        {
            var kmThen = vehicle.KmPerDay * Math.Max(0, (Maker.Close - vehicle.Sold).TotalDays - daysAgo);
            var kmCovered = Math.Min(km, vehicle.KmPerDay * months * Days.PerMonth);
            return Math.Max(0, kmCovered - kmThen) / MeanLifeKm;
        });
}
