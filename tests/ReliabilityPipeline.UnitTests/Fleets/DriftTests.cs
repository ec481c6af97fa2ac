using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Fleet.Synthetic;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.UnitTests.Demand;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>What raises an alert about a fleet's failures, and what must not.</summary>
public class DriftTests
{
    /// <summary>The default lead time plus the default review period.</summary>
    private const double HorizonDays = 60;

    private static readonly DriftFleet Ageing = new(new Weibull(2, 2500));
    private static readonly ComponentRecord Pump = Make.Component("pump", "km") with { Id = "c" };
    private static readonly SyntheticComponent SteadyPump = new(Pump, new Weibull(1.5, 25_000));
    private static readonly SyntheticFleet Steady = new(400, Today.AddYears(-5), Today, [SteadyPump])
    {
        DeliveryShare = 0.5,
    };

    [Fact]
    public void Ageing_deliveries_and_late_claims_are_not_drift()
    {
        var withLateClaims = Ageing with { MeanDelayDays = 30 };

        var alarmed = FleetsWithAnAlarm(withLateClaims, fleets: 20, byFailure: 340);

        Assert.InRange(alarmed, 0, 3);
    }

    [Fact]
    public void Seasons_are_not_drift()
    {
        var seasonal = Ageing with { SeasonAmplitude = 0.8 };

        var alarmed = FleetsWithAnAlarm(seasonal, fleets: 20, byFailure: 340);

        Assert.InRange(alarmed, 0, 3);
    }

    [Fact]
    public void One_more_bad_quarter_is_drift_only_in_a_fleet_that_never_had_any()
    {
        var start = Today.AddMonths(-3);
        double InLastQuarter(DateTime at) => at >= start ? 1.8 : 1;
        double InEveryFifthQuarter(DateTime at) => (int)((Today - at).TotalDays / 91.3) % 5 is 0 or 3 ? 1.8 : 1;
        var large = Steady with { Vehicles = 2000 };

        var ofCalm = Detect(
            large with
            {
                Components = [SteadyPump with { HazardFactor = (_, at) => InLastQuarter(at) }],
            }
        );
        var ofRestless = Detect(
            large with
            {
                Components = [SteadyPump with { HazardFactor = (_, at) => InEveryFifthQuarter(at) }],
            }
        );

        Assert.Equal(DriftDirection.Up, ofCalm.Change?.Direction);
        Assert.Null(ofRestless.Change);
    }

    [Fact]
    public void A_tenfold_rise_is_caught_within_a_month_and_measured()
    {
        var life = (Ageing with { FleetFactor = 10 }).Live(new SeededRandom(1));

        var change = life.Detect(life.ChangeDay + 30).Change!;

        Assert.InRange(10, change.Fleet.Lower, change.Fleet.Upper);
        Assert.Equal(0.9, change.ShareOfFailures, tolerance: 0.05);
    }

    [Fact]
    public void Claims_that_stop_altogether_are_a_fall_only_if_the_records_are_said_to_be_complete()
    {
        var stopped = WithRateChange(1e-9, Today.AddMonths(-12), Today.AddDays(1));
        var vouchedFor = FleetSnapshot.Of([.. stopped.Records(), Make.Complete($"{Today:O}")], Today);

        var change = new DriftDetector(vouchedFor, Pump, new DriftOptions()).Run().Change!;

        Assert.Null(Detect(stopped).Change);

        Assert.Equal(DriftDirection.Down, change.Direction);
        Assert.InRange(change.Fleet.Ratio, 0, 0.1);
        Assert.InRange(change.Fleet.Upper, 0, 0.5);
    }

    [Theory]
    [InlineData(3, 0, 0)]
    [InlineData(2000, 0, 7)] // 2,000 × 0.03 × e^−7 = 0.055, the first below a tenth of one alert
    [InlineData(2000, 100, 2)] // 60 × e^−2 = 8.1, the first below a tenth of 100
    public void The_more_parts_are_watched_and_the_fewer_have_changed_the_more_evidence_an_alert_needs(
        int watched,
        int clearlyChanged,
        int needed
    )
    {
        var strengths = Enumerable.Range(0, watched).Select(part => part < clearlyChanged ? 20 : (double?)null);

        Assert.Equal(needed, FalseDiscoveries.StrengthNeeded([.. strengths], stableInAlarm: 0.03));
    }

    [Fact]
    public void A_change_too_weak_for_the_catalogue_is_only_suspected()
    {
        var report = Detect(WithRateChange(2.5, Today.AddYears(-1), Today));

        var strength = (int)report.Change!.Strength;

        var heldBack = report.Within(AlertBar.None with { ForFleet = strength + 1 }, "pump");
        var passed = report.Within(AlertBar.None with { ForFleet = strength }, "pump");

        Assert.Null(heldBack.Change);
        Assert.Equal(report.Change.Since, heldBack.Suspected!.Since);
        Assert.Equal(report.Change, passed.Change);
    }

    [Fact]
    public void A_doubling_is_mostly_caught_within_120_failures()
    {
        var doubling = Ageing with { FleetFactor = 2 };

        var alarmed = FleetsWithAnAlarm(doubling, fleets: 20, byFailure: DriftFleet.FailuresBeforeChange + 120);

        Assert.InRange(alarmed, 11, 20);
    }

    [Fact]
    public void Heavier_use_is_not_drift_but_is_a_shift_in_the_usage_mix()
    {
        var busier = Steady with { UsageFactor = at => at > Today.AddDays(-100) ? 7 : 1 };

        Assert.Equal(0, Detect(busier).Alarms);
        Assert.Equal("up", UsageAlerts.MixShifted(Snapshot(busier))!.Key);
        Assert.Null(UsageAlerts.MixShifted(Snapshot(Steady)));
    }

    [Theory]
    [InlineData(2.5, DriftDirection.Up)]
    [InlineData(0.3, DriftDirection.Down)]
    public void A_change_is_found_with_its_size_and_its_start(double factor, DriftDirection direction)
    {
        var start = Today.AddYears(-1);

        var change = Detect(WithRateChange(factor, start, Today)).Change!;

        Assert.Equal(direction, change.Direction);
        Assert.Null(change.Cohort);
        Assert.InRange(factor, change.Fleet.Lower, change.Fleet.Upper);
        Assert.Equal(0, (change.Since - start).TotalDays, tolerance: 75.0);
    }

    [Fact]
    public void An_alarm_clears_when_the_rate_is_normal_again()
    {
        var report = Detect(WithRateChange(3, Today.AddMonths(-20), Today.AddMonths(-15)));

        Assert.Equal(1, report.Alarms);
        Assert.Null(report.Change);
    }

    [Fact]
    public void A_bad_lot_is_named_until_it_is_accepted_as_normal()
    {
        var life = (Ageing with { BadLotFactor = 5 }).Live(new SeededRandom(1));
        var day = life.DayOfFailure(260);

        var change = life.Detect(day).Change!;

        Assert.Equal(DriftFleet.BadLot, change.Cohort);
        Assert.InRange(5, change.InCohort!.Lower, change.InCohort.Upper);
        Assert.Matches(
            @"^pump in lot L7 has failed at [\d.]+ times .* since about \d{4}-\d\d-\d\d, "
                + @"with \d+ failures where [\d.]+ were expected\. That is about 7 more spares, "
                + @"worth 2,800, in the next 60 days; the stock level is 30 instead of 22, so order 12\.$",
            RateAlerts.Of("pump", change, new RateEffect(30, 22, 7, 2800, HorizonDays, 12)).Message
        );

        var acceptance = new BaselineRecord
        {
            Id = "b",
            Component = "pump",
            From = change.Since,
            Until = Days.ToTime(day),
        };
        var later = life.Detect(life.DayOfFailure(360), acceptance);

        Assert.Null(later.Change);
    }

    [Fact]
    public void While_the_rate_has_changed_the_forecast_follows_it_and_says_so()
    {
        var pump = Make.Component("pump") with { Id = "c" };
        var tripled = new SyntheticComponent(pump, new Exponential(1 / 2000.0))
        {
            HazardFactor = (_, at) => at > Today.AddYears(-1) ? 3 : 1,
        };
        var fleet = Snapshot(Steady with { Components = [tripled] });
        var history = fleet.History("pump")!;
        var options = new SelectionOptions { Candidates = [Families.Weibull], Bootstrap = 0 };
        var model = ModelSelector.Select(history.Lifetimes, options).Ensemble;

        var plan = Publishing.RunWith(history, model).Advise();
        var following = plan.Forecast!;

        Near(Steady.Vehicles * HorizonDays * 3 / 2000.0, following.Mean, 0.15);
        Assert.Contains(following.Effects, effect => effect is { Kind: EffectKind.Level, Ratio: > 1 });
        Assert.InRange(following.PlugIn!.Mean, 0, 27);

        // Unchanged, the mean demand is 12.
        var change = new DriftDetector(history, new DriftOptions()).Run().Change!;
        var effect = RateEffect.Of(change, plan, without: null, unitCost: 100)!;
        Near(24, effect.ExtraSpares, 0.25);
        Near(2400, effect.ExtraCost!.Value, 0.25);
    }

    [Fact]
    public void Demand_outside_its_band_is_reported_unless_the_band_came_from_half_loaded_history()
    {
        var records = WithRateChange(4, Today.AddDays(-75), Today).Records().ToList();
        var firstHalf = records.Take(records.Count / 2);

        var fromWholeHistory = DemandBandAlert(records, bandFrom: records);
        var fromHalfHistory = DemandBandAlert(records, bandFrom: firstHalf);

        Assert.Equal("above", fromWholeHistory!.Key);
        Assert.Null(fromHalfHistory);
    }

    [Fact]
    public void A_family_has_changed_only_when_the_baseline_did_not_show_it_and_it_matters()
    {
        var plain = Sample(new Weibull(3, 100), units: 50);
        var withEarlyFailures = Sample(new WeibullMixture(0.3, new Weibull(5, 20), new Weibull(3, 100)), units: 600);

        var changed = FamilyAlert(plain, now: withEarlyFailures, newParts: 1000);

        Assert.StartsWith("pump fails at other ages than it used to.", changed!.Message, StringComparison.Ordinal);
        Assert.DoesNotMatch("(?i)weibull|EIC", changed.Message);
        Assert.Null(FamilyAlert(plain, now: Sample(new Weibull(3, 100), units: 600), newParts: 1000));
        Assert.Null(FamilyAlert(plain, now: withEarlyFailures, newParts: 5));

        // Accepting the alert makes all these lives the baseline.
        Assert.Null(FamilyAlert(withEarlyFailures, now: withEarlyFailures, newParts: 1000));
    }

    [Theory]
    [InlineData(400, 1.0, 365)]
    [InlineData(300, 0.3, 0)]
    public void A_fleet_whose_claims_keep_one_pace_has_no_alert_however_odd_their_ages(
        int vehicles,
        double claimsPerDay,
        int daysBeforeFirst
    )
    {
        var start = Today.AddYears(-4);
        var fleet = Enumerable
            .Range(0, vehicles)
            .Select(number => Make.Vehicle($"V{number}", $"{start.AddDays(-daysBeforeFirst):O}"));
        var inTurn = Enumerable
            .Range(0, (int)(1460 * claimsPerDay))
            .Select(number =>
                Make.Claim($"V{number % vehicles}", "pump", $"{start.AddDays((number + 1) / claimsPerDay):O}")
            );
        var pump = Make.Component("pump") with { Id = "c" };

        var report = new DriftDetector(
            FleetSnapshot.Of(Make.Numbered([pump, .. fleet, .. inTurn]), Today),
            pump,
            new DriftOptions()
        ).Run();

        Assert.Empty(report.Changes);
    }

    private static FleetSnapshot Snapshot(SyntheticFleet fleet) => FleetSnapshot.Of(fleet.Records(), Today);

    private static DriftReport Detect(SyntheticFleet fleet) =>
        new DriftDetector(Snapshot(fleet), Pump, new DriftOptions()).Run();

    private static SyntheticFleet WithRateChange(double factor, DateTime from, DateTime until)
    {
        var changed = SteadyPump with { HazardFactor = (_, at) => at >= from && at < until ? factor : 1 };
        return Steady with { Components = [changed] };
    }

    private static int FleetsWithAnAlarm(DriftFleet design, int fleets, int byFailure)
    {
        var lives = Enumerable.Range(0, fleets).Select(seed => design.Live(new SeededRandom(seed)));
        return lives.Count(life => life.Detect(life.DayOfFailure(byFailure)).Alarms > 0);
    }

    /// <summary>Judges today's demand by the band of a forecast that was made 65 days ago.</summary>
    private static AlertCondition? DemandBandAlert(List<FieldRecord> records, IEnumerable<FieldRecord> bandFrom)
    {
        var then = History(Backtest.KnownAt(bandFrom, Today.AddDays(-65)));
        var planThen = Publishing.RunWith(then, ModelEnsemble.Known(SteadyPump.Life!)).Advise();
        var bandsThen = StockAlerts.Extend([], then, planThen, HorizonDays);

        var today = History(records);
        var bandsToday = StockAlerts.Extend(bandsThen, today, StockAdvice.Unavailable(""), HorizonDays);
        return StockAlerts.DemandBand(today, bandsToday, HorizonDays);
    }

    private static AlertCondition? FamilyAlert(LifeData baseline, LifeData now, int newParts)
    {
        var options = new SelectionOptions
        {
            Candidates = Families.Resolve(["classical", "weibull-mixture"]),
            Bootstrap = 30,
            Diagnostics = false,
        };
        return ModelAlerts.FamilyChanged("pump", ModelSelector.Rank(now, options), baseline, life =>
            newParts * life.Cdf(25)
        );
    }

    private static LifeData Sample(LifeDistribution truth, int units) =>
        Samples.Observe(truth, units, _ => (Entry: 0, End: 400), new SeededRandom(units));
}
