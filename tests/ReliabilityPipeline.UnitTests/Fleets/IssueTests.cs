using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Learning.Issues;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.UnitTests.Demand;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>Stock levels from spares that were taken with no vehicle named.</summary>
public class IssueTests
{
    private static readonly DateTime End = Dates.Utc(2025, 1, 1);

    /// <summary>Its horizon is two months.</summary>
    private static readonly ComponentRecord Pump = Part("pump");

    [Theory]
    [InlineData(0.3)]
    [InlineData(3)]
    [InlineData(400)]
    public void Steady_parts_have_enough_about_as_often_as_promised(double sparesPerMonth) =>
        Assert.InRange(ChanceOfEnough(sparesPerMonth, sparesPerOrder: 1), 0.93, 0.99);

    [Fact]
    public void Parts_that_go_in_sets_have_enough_at_least_as_often_as_promised() =>
        Assert.True(ChanceOfEnough(ordersPerMonth: 0.5, sparesPerOrder: 6) >= 0.95);

    [Fact]
    public void A_fast_mover_is_not_pulled_down_to_a_slow_catalogue()
    {
        var fleet = Snapshot([Pump, .. Monthly("pump", 1050, 900, 1100, 950), .. SlowParts(50)]);

        Near(2000, Plan(fleet).Forecast!.Mean, relative: 0.03);
    }

    [Fact]
    public void Quiet_months_count_against_a_part_that_died_and_not_against_one_that_started_late()
    {
        int[] busy = [20, 20, 20, 20, 20, 20];
        var quiet = new int[24];
        var fleet = Snapshot([
            Part("new"),
            Part("old"),
            .. Monthly("new", busy),
            .. Monthly("old", [.. busy, .. quiet]),
        ]);

        Assert.InRange(Plan(fleet, "new").Forecast!.Mean, 28, 42);
        Assert.InRange(Plan(fleet, "old").Forecast!.Mean, 0, 2);
    }

    [Fact]
    public void Months_with_an_empty_shelf_are_no_evidence_of_low_demand()
    {
        FieldRecord[] ledger = [Pump, .. Monthly("pump", 19, 22, 20, 21, 18, 20, 21, 19, 0, 0, 0, 0)];

        var unexplained = Plan(Snapshot(ledger));
        var ranOut = Plan(Snapshot([.. ledger, Make.Stock("pump", "2024-08-31", onHand: 0)]));
        var stocked = Plan(Snapshot([.. ledger, Make.Stock("pump", "2024-08-31", onHand: 5)]));

        Near(40, ranOut.Forecast!.Mean, relative: 0.05);
        Assert.Contains(ranOut.Warnings, warning => warning.Contains("empty for about 4 of the months"));
        Assert.True(unexplained.Forecast!.Mean < 25);
        Assert.Equal(unexplained.Forecast.Mean, stocked.Forecast!.Mean);
    }

    [Fact]
    public void A_part_that_is_bought_on_demand_or_died_long_ago_keeps_its_quiet_months()
    {
        FieldRecord[] onDemand = [Pump, .. Monthly("pump", 1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 0)];
        FieldRecord[] dead = [Pump, .. Monthly("pump", [19, 22, 20, 21, .. new int[30]])];
        var counts = Generate(12, month => Make.Stock("pump", $"2024-{month + 1:00}-28", onHand: 0));

        Assert.Equal(Plan(Snapshot(onDemand)).Forecast!.Mean, Plan(Snapshot([.. onDemand, .. counts])).Forecast!.Mean);
        Assert.Equal(Plan(Snapshot(onDemand)).Forecast!.Mean, Plan(Snapshot([.. onDemand, counts[^1]])).Forecast!.Mean);
        Assert.InRange(Plan(Snapshot([.. dead, counts[^1]])).Forecast!.Mean, 0, 2);
    }

    [Fact]
    public void A_slow_part_takes_the_season_that_its_catalogue_shows()
    {
        // Each part takes a spare in 60% of the months from January to March, and in 5% of the others.
        var random = new Random(1);
        var parts = Generate(150, part => Part($"p{part}"));
        int Month(int month) => random.NextDouble() < (month % 12 < 3 ? 0.6 : 0.05) ? 1 : 0;
        var fleet = Snapshot([.. parts, .. parts.SelectMany(part => Monthly(part.Component, Generate(36, Month)))]);

        var expected = parts.Average(part => Plan(fleet, part.Component).Forecast!.Mean);

        Near(1.2, expected, relative: 0.2);
    }

    [Fact]
    public void A_new_part_in_an_old_ledger_goes_at_the_pace_of_its_first_days()
    {
        var daily = Enumerable.Range(22, 10).Select(day => Make.Issue("pump", $"2024-12-{day}", quantity: 50));

        var plan = Plan(
            Snapshot([Pump, Part("old"), .. Monthly("old", Generate(24, month => 30 + month % 5)), .. daily])
        );

        Near(50 * 61, plan.Forecast!.Mean, relative: 0.15);
    }

    [Theory]
    [InlineData(120, "issued at 3.")]
    [InlineData(8, "issued at 0.2")]
    public void A_lasting_change_in_the_issues_raises_an_alert_until_it_is_accepted(int changed, string words)
    {
        var totals = Generate(28, month => month < 24 ? 36 + month * 3 % 7 : changed + month % 2);
        FieldRecord[] ledger = [Pump, .. Monthly("pump", totals)];
        var accepted = new BaselineRecord
        {
            Id = "",
            Component = "pump",
            Until = End,
        };

        var alert = Assert.Single(Alerts(ledger));

        Assert.Equal(AlertKinds.FailureRate, alert.Kind);
        Assert.Contains(words, alert.Message);
        Assert.Contains("since about 2024-09-01", alert.Message);
        Assert.Empty(Alerts([.. ledger, accepted]));
    }

    [Fact]
    public void A_part_that_is_no_longer_issued_saves_no_more_than_it_used_to_take()
    {
        var totals = Generate(35, month => month < 24 ? 29 + month % 3 : 0);

        var alert = Assert.Single(
            Alerts([Pump, .. Monthly("pump", totals), Part("belt"), .. Monthly("belt", Generate(35, _ => 5))])
        );

        // It took 30 a month, and the horizon is two months.
        Assert.Matches(@"about (5\d|6[0-2])(\.\d)? fewer spares", alert.Message);

        // No level was ever worked out for a part that went on being issued, so none is claimed.
        Assert.DoesNotContain("instead of", alert.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Seasons_lumps_and_one_large_order_raise_no_alert()
    {
        var random = new Random(1);
        int[][] stable =
        [
            Generate(40, month => Poisson.Sample(random, month % 12 < 4 ? 150 : 30)),
            Generate(40, month => month == 38 ? 900 : Poisson.Sample(random, 30)),
            .. Generate(30, _ => Generate(40, _ => 20 * Poisson.Sample(random, 0.5))),
            .. Generate(30, _ => Generate(40, _ => Poisson.Sample(random, 30))),
        ];

        var alerts = stable.SelectMany(totals => Alerts([Pump, .. Monthly("pump", totals)]));

        Assert.DoesNotContain(alerts, alert => !alert.OnlyKeepsOpen);
    }

    [Fact]
    public void A_ledger_of_ten_days_is_not_taken_for_a_month()
    {
        var daily = Enumerable.Range(22, 10).Select(day => Make.Issue("pump", $"2024-12-{day}", quantity: 50));

        var plan = Plan(Snapshot([Pump, .. daily]));

        Near(50 * 61, plan.Forecast!.Mean, relative: 0.03);
        Assert.Contains(plan.Warnings, warning => warning.Contains("less than 3 months"));
    }

    [Fact]
    public void A_return_cancels_its_issue_and_an_older_numbers_issues_count_for_its_successor()
    {
        var plain = Snapshot([Pump, .. Monthly("pump", 4, 2, 0, 3)]);
        var withReturn = Snapshot([Pump, .. Monthly("pump", 4, 9, -7, 3)]);
        var renumbered = Snapshot([
            Pump with
            {
                Replaces = ["old"],
            },
            .. Monthly("old", 4, 2, 0, 0),
            .. Monthly("pump", 3),
        ]);

        var expected = Plan(plain).Forecast!.Mean;
        Assert.Equal(expected, Plan(withReturn).Forecast!.Mean);
        Assert.Equal(expected, Plan(renumbered).Forecast!.Mean);
    }

    [Fact]
    public void The_newest_issue_or_complete_record_sets_the_clock_and_later_ones_wait()
    {
        FieldRecord[] issues = [Pump, Make.Issue("pump", "2024-03-05"), Make.Issue("undeclared", "2024-09-09")];
        FieldRecord[] completions =
        [
            Make.Complete("2024-08-01"),
            Make.Complete("2024-04-01"),
            Make.Complete("2031-01-01"),
        ];

        var unconfirmed = FleetSnapshot.Of(RecordsOf(issues), Today);
        var confirmed = FleetSnapshot.Of(RecordsOf([.. issues, .. completions]), Today);

        Assert.Equal(Dates.Utc("2024-03-05"), unconfirmed.AsOf);
        Assert.Equal(Dates.Utc("2024-08-01"), confirmed.AsOf);
        Assert.Equal(Dates.Utc("2031-01-01"), confirmed.ValidUntil);
        Assert.Equal(2, confirmed.Findings.Count(finding => finding.Kind == FindingKind.Waiting));
        Assert.True(Plan(confirmed).Forecast!.Mean < Plan(unconfirmed).Forecast!.Mean);
    }

    [Fact]
    public void A_part_with_no_issue_borrows_from_its_group()
    {
        List<FieldRecord> records = [.. SlowParts(50), Part("slow"), Part("fast") with { Group = "filters" }];
        for (var part = 0; part < 20; part++)
        {
            records.Add(Part($"filter{part}") with { Group = "filters" });
            records.AddRange(Monthly($"filter{part}", 9, 11, 10, 10));
        }

        var fleet = Snapshot(records);

        Assert.True(Plan(fleet, "fast").Forecast!.Mean > 3 * Plan(fleet, "slow").Forecast!.Mean);

        Assert.Contains("has had no issue", Assert.Single(Plan(fleet, "slow").Warnings));
    }

    [Fact]
    public void Parts_that_have_been_idle_for_years_get_no_stock_unless_such_parts_wake_up()
    {
        List<FieldRecord> idle = [.. SlowParts(20), .. Generate(10, part => Part($"idle{part}"))];
        var woken = Enumerable
            .Range(0, 60)
            .SelectMany(part =>
                (FieldRecord[])[Part($"late{part}"), .. Monthly($"late{part}", [3, .. new int[8 + part % 10]])]
            );

        // No first issue in 170 months of waiting, against one in every eight.
        Assert.Equal(0, Plan(Snapshot(idle), "idle0").Forecast!.StockLevel);
        Assert.InRange(Plan(Snapshot([.. idle, .. woken]), "idle0").Forecast!.StockLevel, 1, 5);
    }

    [Fact]
    public void An_issue_of_the_newest_month_changes_no_other_parts_prior()
    {
        var further = Generate(20, part => Make.Issue($"slow{part}", "2024-12-20"));

        var fleets = Generate(20, added => Snapshot([.. SlowParts(50), .. further[..added]]));

        var priors = fleets.Select(fleet => IssuePriors.For(fleet, "slow30")!.Lessons).Distinct();
        Assert.Single(priors);
    }

    [Fact]
    public void A_plan_from_issues_has_depots_costs_an_order_and_a_track_record()
    {
        var north = Monthly("pump", Generate(24, _ => 30)).Select(issue => issue with { Depot = "north" });
        var south = Monthly("pump", Generate(24, _ => 10)).Select(issue => issue with { Depot = "south" });
        var count = Make.Stock("pump", "2025-01-01", onHand: 25) with { Depot = "north" };

        var plan = Plan(Snapshot([Pump with { UnitCost = 2 }, count, .. north, .. south]));

        var forecast = plan.Forecast!;
        Near(80, forecast.Mean, relative: 0.02);
        Near(80, forecast.Breakdown!.Issues, relative: 0.02);
        Near(36 * 40, forecast.Outlook!.Months[^1].Mean, relative: 0.02);
        Near(2 * 36 * 40, forecast.Cost!.Mean, relative: 0.02);
        Assert.Equal(["north", "south"], plan.Depots.Select(depot => depot.Depot));
        Near(60, plan.Depots[0].ExpectedDemand, relative: 0.02);
        Assert.Equal(plan.Depots.Sum(depot => depot.StockLevel) - 25, plan.Action!.OrderQuantity);
        Assert.Equal("enough in 11 of the last 11 periods", forecast.TrackRecord!.Summary);
        Assert.All(forecast.TrackRecord.Periods, period => Assert.Equal(80, period.Taken));
        Assert.Empty(plan.Warnings);
    }

    [Fact]
    public void Vehicles_add_to_the_issues_only_once_the_part_has_a_claim()
    {
        // 100 vehicles that each fail once in 1,000 days take 6.1 spares in 61 days.
        var known = PoissonFleet.OneFailureIn1000;
        var vehicles = Generate(100, index => Make.Vehicle($"v{index}", "2023-01-01") with { Depot = "north" });
        var issues = Monthly("pump", Generate(24, _ => 40)).Select(issue => issue with { Depot = "north" });
        List<FieldRecord> records = [Pump, Part("belt"), .. vehicles, .. issues];
        var fleet = Snapshot(records);
        var fleetWithClaim = Snapshot([.. records, Make.Claim("v1", "pump", "2024-05-05")]);

        var alone = Publishing.RunWith(fleet.History("pump")!, known).Advise().Forecast!;
        var added = Publishing.RunWith(fleetWithClaim.History("pump")!, known).Advise();

        Near(80, alone.Mean, relative: 0.03);
        Assert.Equal(alone.Mean + 6.1, added.Forecast!.Mean, precision: 3);
        Assert.Equal(6.1, added.Forecast.Breakdown!.Failures, precision: 3);
        Assert.Equal(alone.Mean + 6.1, Assert.Single(added.Depots).ExpectedDemand, precision: 3);
        Assert.Null(IssuePriors.For(fleet, "belt"));
    }

    [Fact]
    public void A_what_if_changes_the_horizon_and_cannot_add_vehicles()
    {
        var history = Snapshot([Pump, .. Monthly("pump", Generate(24, _ => 40))]).History("pump")!;
        StockAdvice Run(Scenario scenario) => ScenarioRunner.Run(scenario, Publishing.RunWith(history, life: null));

        var forecast = Run(new Scenario { HorizonYears = 1, ServiceLevel = 0.5 }).Forecast!;

        Near(480, forecast.StockLevel, relative: 0.02);
        Refused("forecast from its issues", () => Run(new Scenario { Deliveries = [new ScenarioDelivery(Count: 5)] }));
    }

    [Fact]
    public void A_back_test_does_not_see_the_issues_that_it_forecasts()
    {
        var records = Make.Numbered([Pump, Make.Complete("2025-01-01"), .. Monthly("pump", 5, 5, 5, 5, 5, 5, 70, 30)]);

        var report = new Backtest(records, Today, new HistoryOptions(), RunSettings.Default).Run(Pump);

        Assert.Equal([10, 10, 100], report.Dates.Select(date => date.Actual));
        Assert.All(report.Dates[^1].Predictions.Values, prediction => Assert.InRange(prediction.Expected, 8, 12));
    }

    [Fact]
    public void Issues_with_the_wrong_sign_are_pointed_out()
    {
        FieldRecord[] vehicle = [Make.Vehicle("v", "2023-01-01"), Make.Reading("v", "2025-06-01", km: 9000)];

        var warnings = Plan(Snapshot([Pump, .. vehicle, .. Monthly("pump", -3, -2)])).Warnings;

        Assert.Contains(warnings, warning => warning.Contains("More spares were returned than issued"));
    }

    private static ComponentRecord Part(string name) => Make.Component(name) with { ReviewDays = 31 };

    /// <summary>The true chance, averaged over a catalogue whose orders come as a Poisson process.</summary>
    private static double ChanceOfEnough(double ordersPerMonth, int sparesPerOrder)
    {
        var random = new Random(1);
        var records = new List<FieldRecord>();
        for (var part = 0; part < 100; part++)
        {
            var totals = Generate(36, _ => sparesPerOrder * Poisson.Sample(random, ordersPerMonth));
            records.Add(Part($"p{part}"));
            records.AddRange(Monthly($"p{part}", totals));
        }

        var fleet = Snapshot(records);
        var levels = fleet.Components.Keys.Select(part => Plan(fleet, part).Forecast!.StockLevel);
        return levels.Average(level => Poisson.CDF(2 * ordersPerMonth, level / sparesPerOrder));
    }

    /// <summary>One total for each month, of which the last is December 2024.</summary>
    private static IEnumerable<IssueRecord> Monthly(string part, params int[] totals)
    {
        foreach (var (month, total) in totals.Index().Where(month => month.Item != 0))
        {
            yield return Make.Issue(part, $"{End.AddMonths(month - totals.Length):yyyy-MM}-15", total);
        }
    }

    /// <summary>Each takes a spare every fourth month.</summary>
    private static List<FieldRecord> SlowParts(int count)
    {
        var records = new List<FieldRecord>();
        for (var part = 0; part < count; part++)
        {
            records.Add(Part($"slow{part}"));
            records.AddRange(Monthly($"slow{part}", Generate(24, month => (month + part) % 4 == 0 ? 1 : 0)));
        }

        return records;
    }

    private static FleetSnapshot Snapshot(IEnumerable<FieldRecord> records) =>
        FleetSnapshot.Of(Make.Numbered([.. records, Make.Complete("2025-01-01")]), Today);

    private static StockAdvice Plan(FleetSnapshot fleet, string part = "pump") =>
        Publishing.RunWith(fleet.History(part)!, life: null).Advise();

    private static List<AlertCondition> Alerts(FieldRecord[] records) =>
        Publishing.RunWith(Snapshot(records).History("pump")!, life: null).Alerts(bands: []);
}
