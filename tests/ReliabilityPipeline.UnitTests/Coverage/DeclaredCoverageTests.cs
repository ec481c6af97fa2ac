using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.UnitTests.Demand;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Coverage;

/// <summary>What <c>complete</c>, <c>feed</c> and <c>cover</c> records say overrules what would be inferred.</summary>
public class DeclaredCoverageTests
{
    private static readonly KnownFleet Plain = new()
    {
        Vehicles = 400,
        Days = 1800,
        DeliveryShare = 0.95,
        Shape = 2,
        ScaleDays = 900,
    };

    /// <summary>Its failures are claimed for two years.</summary>
    private static readonly KnownFleet Warranted = Plain with
    {
        Report = (vehicle, claim) => claim.At <= Plain.TimeOf(Plain.DeliveryDay(vehicle)).AddMonths(24) ? [claim] : [],
    };

    private static readonly CoverRecord NoLimit = new() { Id = "cover" };

    [Fact]
    public void A_complete_record_ends_one_source_until_later_records_outgrow_it()
    {
        var claimsUntil = Make.Complete($"{Today.AddDays(-30):O}") with { Id = "c", Source = DemandSource.Warranty };
        var records = Plain.Records();

        SourceWindow ClaimsUnder(CompleteRecord complete) => History([.. records, complete]).Coverage.Claims;

        Assert.Equal(Days.Of(Today) - 29, ClaimsUnder(claimsUntil).End.Day, 1e-6);
        Assert.Equal(Edge.Never, ClaimsUnder(claimsUntil with { PartialUntil = Today.AddDays(-25) }).End);
        Assert.Equal(Edge.Never, ClaimsUnder(claimsUntil with { Source = DemandSource.Issue }).End);
        Assert.Equal(Edge.Never, ClaimsUnder(claimsUntil with { Source = null }).End);
    }

    [Fact]
    public void A_silent_part_has_stopped_failing_unless_its_claims_come_apart_from_the_others()
    {
        var valves = Plain
            .Records()
            .OfType<WarrantyRecord>()
            .Select(claim => claim with { Id = $"v{claim.Id}", Component = "valve" });
        var pumps = Plain
            .Records()
            .Where(record => record is not WarrantyRecord claim || claim.At < Today.AddDays(-150));
        List<FieldRecord> records = [.. pumps, .. valves, Make.Component("valve") with { Id = "valve" }];
        var apart = new FeedRecord
        {
            Id = "f",
            Source = DemandSource.Warranty,
            Components = ["pump"],
        };
        var vouched = Make.Complete($"{Today:O}") with { Id = "c", Component = "pump" };

        Assert.Equal(EdgeBasis.None, History(records).Coverage.Claims.End.Basis);
        Assert.Equal(EdgeBasis.Inferred, History([.. records, apart]).Coverage.Claims.End.Basis);
        Assert.Equal(EdgeBasis.None, History([.. records, apart, vouched]).Coverage.Claims.End.Basis);
    }

    [Fact]
    public void A_slow_part_takes_the_cover_that_its_feed_shows()
    {
        var valves = Warranted
            .Records()
            .OfType<WarrantyRecord>()
            .Where((_, index) => index % 40 == 0)
            .Select(claim => claim with { Id = $"v{claim.Id}", Component = "valve" });

        var valve = History(
            [.. Warranted.Records(), .. valves, Make.Component("valve") with { Id = "valve" }],
            "valve"
        );

        Assert.Equal(24, Assert.Single(valve.Coverage.Covers.Inferred).Limits.Months);
    }

    [Fact]
    public void A_cover_record_with_no_limit_says_that_every_failure_is_claimed()
    {
        Assert.NotNull(Forecast(Warranted).Cover);
        Assert.Null(Forecast([.. Warranted.Records(), NoLimit]).Cover);
    }

    [Fact]
    public void Extending_the_cover_from_today_leaves_the_demand_and_moves_it_inside()
    {
        var declared = Warranted with
        {
            Component = Plain.Component with { Coverage = new WarrantyCoverage(24, null) },
        };
        var extension = new ComponentUpdateRecord
        {
            Id = "u",
            Component = "pump",
            At = Today,
            Set = JsonElement.Parse("""{"coverage": {"months": 120}}"""),
        };

        var before = Forecast(declared);
        var after = Forecast([.. declared.Records(), extension]);

        Near(before.Mean, after.Mean, 0.02);
        Near(after.Mean, after.Cover!.Inside.Mean, 0.02);
        Assert.InRange(before.Cover!.Inside.Mean, 0, before.Mean / 2);
    }

    [Fact]
    public void A_longer_cover_that_is_only_declared_anew_does_not_rewrite_the_past()
    {
        var redeclared = Warranted with
        {
            Component = Plain.Component with { Coverage = new WarrantyCoverage(60, null) },
        };

        Near(Plain.TrueDemand(), Forecast(redeclared).Mean, 0.2);
    }

    [Fact]
    public void Cover_differs_by_model_and_date_of_sale_and_may_be_in_another_counter()
    {
        FieldRecord[] records =
        [
            Make.Component("pump"),
            Make.Vehicle("old", "2020-01-01"),
            Make.Vehicle("new", "2021-01-01"),
            Make.Vehicle("van", "2020-01-01") with
            {
                Model = "Van",
            },
            Make.Reading("van", "2022-09-27", km: 100_000),
            Make.Complete("2024-12-31"),
            NoLimit with
            {
                Id = "all",
                Months = 12,
            },
            NoLimit with
            {
                Id = "later",
                Months = 24,
                SoldFrom = Dates.Utc("2020-07-01"),
            },
            NoLimit with
            {
                Id = "vans",
                Usage = 20_000,
                Counter = "km",
                Models = ["van"],
            },
        ];

        // The van runs 100 km a day, and 2020 is a leap year.
        Assert.Equal("200/0/0 366/0/0 730/0/0", Spelled(History(RecordsOf(records)).Lifetimes));
    }
}
