using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Simulation;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Fleets;

public class DriftTests
{
    private static readonly DriftFleet Ageing = new(new Weibull(2, 2500));
    private static readonly ComponentRecord Pump = new()
    {
        Id = "c",
        Component = "pump",
        Scale = "km",
    };
    private static readonly SyntheticFleet Steady = new(
        400,
        Today.AddYears(-5),
        Today,
        [new SyntheticComponent(Pump, new Weibull(1.5, 25_000))]
    )
    {
        DeliveryShare = 0.5,
    };

    private static DriftReport Detect(SyntheticFleet fleet) =>
        new DriftDetector(FleetSnapshot.Of(fleet.Records(), Today), Pump, new DriftOptions()).Run();

    private static SyntheticFleet Changed(double factor, DateTime from, DateTime until) =>
        Steady with
        {
            Components =
            [
                Steady.Components[0] with
                {
                    HazardFactor = (_, at) => at >= from && at < until ? factor : 1,
                },
            ],
        };

    [Fact]
    public void Ageing_deliveries_and_late_claims_are_not_drift() =>
        Assert.InRange(
            Enumerable
                .Range(0, 20)
                .Select(seed => (Ageing with { MeanDelayDays = 30 }).Live(new SeededRandom(seed)))
                .Count(life => life.Detect(life.DayOfFailure(340)).Alarms > 0),
            0,
            3
        );

    [Fact]
    public void A_doubling_in_a_fleet_of_one_age_is_mostly_caught_within_120_failures() =>
        Assert.InRange(
            Enumerable
                .Range(0, 20)
                .Select(seed => (Ageing with { DeliveryDays = 0, FleetFactor = 2 }).Live(new SeededRandom(seed)))
                .Count(life => life.Detect(life.DayOfFailure(220)).Alarms > 0),
            11,
            20
        );

    [Fact]
    public void Heavier_use_is_not_drift_but_is_a_shift_in_the_usage_mix()
    {
        var busier = Steady with { UsageFactor = at => at > Today.AddDays(-100) ? 7 : 1 };
        Assert.Equal(0, Detect(busier).Alarms);
        Assert.Equal("up", UsageAlerts.MixShifted(FleetSnapshot.Of(busier.Records(), Today))!.Key);
        Assert.Null(UsageAlerts.MixShifted(FleetSnapshot.Of(Steady.Records(), Today)));
    }

    [Theory]
    [InlineData(2.5, DriftDirection.Up)]
    [InlineData(0.3, DriftDirection.Down)]
    public void A_change_is_found_with_its_size_and_its_start(double factor, DriftDirection direction)
    {
        var change = Detect(Changed(factor, Today.AddYears(-1), Today)).Change!;
        Assert.Equal((direction, null), (change.Direction, change.Cohort));
        Assert.InRange(factor, change.Fleet.Lower, change.Fleet.Upper);
        Assert.Equal(0, (change.Since - Today.AddYears(-1)).TotalDays, 75.0);
    }

    [Fact]
    public void An_alarm_clears_when_the_rate_is_normal_again() =>
        Assert.True(Detect(Changed(3, Today.AddMonths(-20), Today.AddMonths(-15))) is { Alarms: 1, Change: null });

    [Fact]
    public void A_bad_lot_is_named_until_it_is_accepted_as_normal()
    {
        var life = (Ageing with { BadLotFactor = 5 }).Live(new SeededRandom(1));
        var (day, later) = (life.DayOfFailure(260), life.DayOfFailure(360));
        var change = life.Detect(day).Change!;
        Assert.Equal(DriftFleet.BadLot, change.Cohort);
        Assert.InRange(5, change.InCohort!.Lower, change.InCohort.Upper);
        Assert.Matches(
            @"^pump in lot L7 has failed at [\d.]+ times .* since about \d{4}-\d\d-\d\d, with \d+ failures where [\d.]+ were expected; the stock level is 30 instead of 22\.$",
            ModelAlerts.FailureRate("pump", change, 30, 22).Message
        );
        Assert.Null(
            life.Detect(
                later,
                new BaselineRecord
                {
                    Id = "b",
                    Component = "pump",
                    From = change.Since,
                    Until = Days.ToTime(day),
                }
            ).Change
        );
    }

    [Fact]
    public void While_the_rate_has_changed_the_forecast_follows_it_and_says_so()
    {
        var pump = new ComponentRecord { Id = "c", Component = "pump" };
        var component = new SyntheticComponent(pump, new Exponential(1 / 2000.0))
        {
            HazardFactor = (_, at) => at > Today.AddYears(-1) ? 3 : 1,
        };
        var fleet = FleetSnapshot.Of((Steady with { Components = [component] }).Records(), Today);
        var detector = new DriftDetector(fleet, pump, new DriftOptions());
        var model = ModelSelector
            .Select(
                fleet.History("pump")!.Lifetimes,
                new SelectionOptions { Candidates = [Families.Weibull], Bootstrap = 0 }
            )
            .Ensemble;
        var plan = StockPlan.For(fleet.History("pump")!, new Knowledge(model, detector.Experience(detector.Run())));
        Near(400 * 60 * 3 / 2000.0, plan.Forecast!.Mean, 0.15);
        Assert.InRange(StockPlan.For(fleet.History("pump")!, new Knowledge(model)).Forecast!.Mean, 0, 27);
        Assert.Contains("uses the changed failure rate", plan.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Demand_outside_its_band_is_reported_unless_the_band_came_from_half_loaded_history()
    {
        var records = Changed(4, Today.AddDays(-75), Today).Records().ToList();
        List<ForecastBand> BandsFrom(IEnumerable<FieldRecord> known)
        {
            var then = History(Fleet.Backtesting.Backtest.KnownAt(known, Today.AddDays(-65)));
            return StockAlerts.Extend(
                [],
                then,
                StockPlan.For(then, new Knowledge(ModelEnsemble.Known(Steady.Components[0].Life!))),
                60
            );
        }

        AlertCondition? Judge(List<ForecastBand> bands) =>
            StockAlerts.DemandBand(
                History(records),
                StockAlerts.Extend(bands, History(records), StockPlan.Unavailable(""), 60),
                60
            );
        Assert.Equal("above", Judge(BandsFrom(records))!.Key);
        Assert.Null(Judge(BandsFrom(records.Take(records.Count / 2))));
    }

    [Fact]
    public void A_family_has_changed_only_when_the_baselines_no_longer_fits()
    {
        LifeData Sample(LifeDistribution truth, int units) =>
            Samples.Observe(truth, units, _ => (0, 400), new SeededRandom(units));
        AlertCondition? Judge(LifeDistribution now) =>
            ModelAlerts.FamilyChanged(
                "pump",
                ModelSelector.Rank(
                    Sample(now, 600),
                    new SelectionOptions
                    {
                        Candidates = Families.Resolve(["classical", "weibull-mixture"]),
                        Bootstrap = 30,
                        Diagnostics = false,
                    }
                ),
                Sample(new Weibull(3, 100), 50)
            );
        Assert.Null(Judge(new Weibull(3, 100)));
        Assert.Contains(
            "now follows weibull-mixture",
            Judge(new WeibullMixture(0.3, new Weibull(5, 20), new Weibull(3, 100)))!.Message,
            StringComparison.Ordinal
        );
    }
}
