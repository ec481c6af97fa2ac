using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.UnitTests.Demand;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>Bad ranges of dates in a maker's claims: finding them, forecasting them, and following them up.</summary>
public class EarlyWarningTests
{
    private const int Months = 36;

    /// <summary>November 2022 to January 2023.</summary>
    private static readonly Cohort BadMonths = new("built", "2022-11 to 2023-01");

    private static readonly BuildRun Maker = new(new SeededRandom(1), Months, monthly: 100);
    private static readonly Weibull Sound = BuildRun.LifeWith(shape: 1.5, share: 0.05);
    private static readonly List<WarrantyRecord> Claims = Maker.Claims(Sound, new SeededRandom(2), IsBad);

    [Fact]
    public void Bad_build_months_are_named_in_one_alert_whose_level_is_compared_with_a_sound_fleets()
    {
        var sound = Run(Maker.Snapshot(Months, Maker.Claims(Sound, new SeededRandom(2))));

        var alert = Assert.Single(Run(Maker.Snapshot(Months, Claims)).Alerts([]));

        var evidence = Assert.IsType<RateEvidence>(alert.Evidence);
        Assert.Equal((new DateOnly(2022, 11, 1), new DateOnly(2023, 1, 31)), (evidence.BuiltFrom, evidence.BuiltTo));
        Assert.StartsWith(
            "pump in vehicles built from 2022-11 to 2023-01 has failed at",
            alert.Message,
            StringComparison.Ordinal
        );
        Assert.Empty(sound.Alerts([]));
        Assert.Equal(sound.Published.Forecast!.StockLevel, evidence.StockLevelWithoutChange!.Value, tolerance: 2.0);
        Assert.True(evidence.StockLevel > evidence.StockLevelWithoutChange + 2);
    }

    [Fact]
    public void A_chance_cluster_is_no_more_than_a_warning_beside_a_bad_run_that_is_critical()
    {
        // Only the vehicles built from 2022-02 to 2022-04 have a defect. Five of 2021-10 fail by chance.
        var maker = new BuildRun(new SeededRandom(1), months: 30, monthly: 150);
        var claims = maker.Claims(BuildRun.LifeWith(shape: 1.5, share: 0.04), new SeededRandom(2), vehicle =>
            vehicle.Month is >= 13 and <= 15
        );

        var alerts = Run(maker.Snapshot(21, claims)).Alerts([]);

        var critical = Assert.Single(alerts, alert => alert.Severity == Severity.Critical);
        Assert.Equal(new DateOnly(2022, 2, 1), Assert.IsType<RateEvidence>(critical.Evidence).BuiltFrom);
    }

    [Fact]
    public void The_forecast_does_not_take_the_vehicles_built_later_for_bad()
    {
        var today = BuildRun.StartOf(Months);
        var forecast = Run(Maker.Snapshot(Months, Claims)).Published.Forecast!;

        // The truth: each original part's chance of failing in three years, given its age. Few spares fail so soon.
        var replaced = Claims.Where(claim => claim.At <= today).Select(claim => claim.Vehicle).ToHashSet();
        var truth = Maker.Vehicles.Sum(vehicle =>
        {
            double Survival(double day) =>
                BuildRun.Survival(
                    Sound,
                    vehicle.KmPerDay * Math.Max(0, day - vehicle.SoldDay),
                    IsBad(vehicle) && !replaced.Contains(vehicle.Name)
                );
            return 1 - Survival(Days.Of(today.AddYears(3))) / Survival(Days.Of(today));
        });
        Assert.InRange(forecast.Outlook!.Years[2].Cumulative.Mean / truth, 0.7, 1.5);
        Assert.Contains(forecast.Effects, effect =>
            effect.Subject == "parts in vehicles built from 2022-11 to 2023-01"
        );
    }

    [Fact]
    public void A_parts_first_few_claims_are_enough()
    {
        var faultless = BuildRun.LifeWith(shape: 1.5, share: 0.002);
        var claims = Maker.Claims(faultless, new SeededRandom(3), IsBad);
        var close = Enumerable
            .Range(1, Months)
            .First(months => claims.Count(claim => claim.ReportedAt <= BuildRun.StartOf(months)) >= 12);

        var report = Detect(Maker.Snapshot(close, claims));

        Assert.Null(report.BaselineUntil);
        Assert.True(report.Change!.Cohort!.Overlaps(BadMonths));
    }

    [Fact]
    public void A_bad_batch_of_spares_is_named_by_its_months_of_fitting()
    {
        var maker = new BuildRun(new SeededRandom(4), months: 48, monthly: 150);
        var wearsOut = BuildRun.LifeWith(shape: 4, share: 3);
        var claims = maker.Claims(wearsOut, new SeededRandom(4), hasBadSpares: at =>
            at is { Year: 2024, Month: >= 1 and <= 3 }
        );

        var change = Detect(maker.Snapshot(48, claims)).Change!;

        Assert.Equal(new Cohort("fitted", "2024-01 to 2024-03"), change.Cohort);
    }

    [Fact]
    public void One_vehicle_that_fails_again_and_again_blames_no_cohort()
    {
        var lemon = Maker.Vehicles.First(IsBad);
        var repeats = Enumerable
            .Range(1, 12)
            .Select(week =>
                Make.Claim(
                    lemon.Name,
                    "pump",
                    $"{Days.ToTime(lemon.SoldDay + 150 + 7 * week):O}",
                    (150 + 7 * week) * lemon.KmPerDay
                ) with
                {
                    Id = $"again-{week}",
                }
            );

        var report = Detect(Maker.Snapshot(Months, Maker.Claims(Sound, new SeededRandom(2)), [.. repeats]));

        Assert.Null(report.Change?.Cohort);
    }

    [Fact]
    public void Two_bad_ranges_are_two_problems_and_accepting_one_leaves_the_other()
    {
        var claims = Maker.Claims(Sound, new SeededRandom(5), vehicle => IsBad(vehicle) || vehicle.Month is 14 or 15);
        var accepted = new BaselineRecord
        {
            Id = "b",
            Component = "pump",
            Until = BuildRun.StartOf(Months - 2),
            Alert = AlertKinds.FailureRate,
            CohortBy = "built",
            Cohort = BadMonths.Value,
        };

        Assert.Equal(["2022-03 to 2022-04", BadMonths.Value], InForce(Maker.Snapshot(Months, claims)));
        Assert.Equal(["2022-03 to 2022-04"], InForce(Maker.Snapshot(Months, claims, accepted)));

        static IEnumerable<string?> InForce(FleetSnapshot fleet) =>
            Detect(fleet)
                .Changes.Where(change => change.Standing == Standing.InForce)
                .Select(change => change.Cohort?.Value)
                .Order();
    }

    [Fact]
    public void An_accepted_range_is_news_again_when_it_fails_far_more_than_it_did()
    {
        var until = BuildRun.StartOf(Months - 3);
        var accepted = new BaselineRecord
        {
            Id = "b",
            Component = "pump",
            Until = until,
            Alert = AlertKinds.FailureRate,
            CohortBy = "built",
            Cohort = BadMonths.Value,
        };
        var spared = Maker
            .Vehicles.Where(IsBad)
            .ExceptBy(Claims.Select(claim => claim.Vehicle), vehicle => vehicle.Name);
        var day = until.AddDays(50);
        var outbreak = spared
            .Where((vehicle, index) => vehicle.SoldDay < Days.Of(until) && index % 2 == 0)
            .Select(vehicle =>
                Make.Claim(vehicle.Name, "pump", $"{day:O}", (Days.Of(day) - vehicle.SoldDay) * vehicle.KmPerDay) with
                {
                    Id = vehicle.Name,
                    ReportedAt = day,
                }
            );

        var asBefore = Detect(Maker.Snapshot(Months, Claims, accepted));
        var worse = Detect(Maker.Snapshot(Months, [.. Claims, .. outbreak], accepted));

        Assert.DoesNotContain(asBefore.Changes, change => change.Cohort is not null);
        Assert.Equal(BadMonths, worse.Change!.Cohort);
        Assert.InRange(worse.Change.Since, until, day);
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(0.6, null)]
    [InlineData(1, false)]
    public void A_part_that_is_only_replaced_along_with_the_causal_one_has_no_alert(double shareAlong, bool? causal)
    {
        var random = new SeededRandom(6);
        var along = Claims
            .Where(_ => random.NextDouble() < shareAlong)
            .Select(claim => claim with { Id = $"with-{claim.Id}", Component = "gasket", Causal = causal });
        var fleet = Maker.Snapshot(Months, [.. Claims, .. along, .. Maker.Claims(Sound, random, part: "gasket")]);

        var bar = CatalogueWatch.BarFor([
            .. fleet.Components.Keys.Select(part => WatchedPart.Of(fleet.PooledHistory(part)!, new DriftOptions())),
        ]);

        var ofGasket = Detect(fleet, "gasket").Within(bar, "gasket");
        Assert.Equal(BadMonths, Detect(fleet).Within(bar, "pump").Change!.Cohort);
        Assert.Null(ofGasket.Change);
        Assert.Equal(
            (Standing.Along, causal is null ? "pump" : null),
            (ofGasket.Changes[0].Standing, ofGasket.Changes[0].AlongWith)
        );
    }

    [Fact]
    public void The_vehicles_at_risk_are_those_of_the_range_that_still_have_their_first_part()
    {
        var today = BuildRun.StartOf(Months);
        var fleet = Maker.Snapshot(Months, Claims);
        var alert = (RateEvidence)RateAlerts.Of("pump", Detect(fleet).Change!, effect: null).Evidence;

        var vehicles = CohortVehicles.Of(fleet.PooledHistory("pump")!, alert, fleet.Vehicles);

        var replaced = Claims.Where(claim => claim.ReportedAt <= today).Select(claim => claim.Vehicle);
        var untouched = Maker.Vehicles.Where(IsBad).Select(vehicle => vehicle.Name).Except(replaced).ToList();
        var failedSoon = Claims.Count(claim =>
            untouched.Contains(claim.Vehicle) && claim.At <= today.AddDays(CohortVehicles.DaysAhead)
        );
        Assert.Equal(untouched, vehicles.Select(vehicle => vehicle.Vehicle).Order());
        Assert.Equal(
            vehicles.Select(vehicle => vehicle.Chance).OrderDescending(),
            vehicles.Select(vehicle => vehicle.Chance)
        );
        Assert.InRange(vehicles.Sum(vehicle => vehicle.Chance) / failedSoon, 0.5, 2);
    }

    [Theory]
    [InlineData("built", "2024-11 to 2025-02", "2024-11-01", "2025-02-28")]
    [InlineData("entry into service", "2024-Q4", "2024-10-01", "2024-12-31")]
    [InlineData("lot", "2024-11", null, null)]
    [InlineData("built", "9999-12", null, null)]
    [InlineData("fitted", "soon to Q9", null, null)]
    public void A_range_runs_from_its_first_day_to_its_last(string dimension, string value, string? from, string? to)
    {
        var dates = new Cohort(dimension, value).Dates;

        Assert.Equal((from, to), (dates?.From.ToString("yyyy-MM-dd"), dates?.To.ToString("yyyy-MM-dd")));
    }

    private static bool IsBad(BuildRun.Built vehicle) => vehicle.Month is >= 22 and <= 24;

    private static ComponentRun Run(FleetSnapshot fleet) => new(fleet, BuildRun.Component(), Publishing.Quick);

    private static DriftReport Detect(FleetSnapshot fleet, string part = BuildRun.Part) =>
        new DriftDetector(fleet, BuildRun.Component(part), new DriftOptions()).Run();
}
