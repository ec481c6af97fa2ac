using Microsoft.Extensions.DependencyInjection;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Synthetic;
using ReliabilityPipeline.PipelineTests.Fleets;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.StageContract;

namespace ReliabilityPipeline.PipelineTests.Alerts;

/// <summary>The life of an alert, from its cause to its clearing.</summary>
public sealed class AlertTests(TestServers servers)
{
    private const string RateAlerts = "alerts?kind=failure-rate";

    [Fact]
    public async Task A_rate_alert_is_raised_once_survives_a_restart_and_clears_when_accepted()
    {
        var database = $"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}";
        using var worker = await OwnProcessAsync(database);
        await using var secondWorker = await EmbeddedAsync(database);

        await worker.SendAsync(DriftingPumps());

        var alert = Assert.Single(await worker.ItemsAsync(RateAlerts));
        var id = alert.Text("id");
        var levels = await worker.ItemsAsync("stock-levels");
        var metrics = await worker.MetricsAsync();
        Assert.InRange(alert.At("evidence", "since").GetDateTime(), Dates.Utc(2023, 8, 1), Dates.Utc(2023, 10, 15));
        Assert.Contains("rate", levels[0].At("warnings").GetRawText());
        Assert.Matches("""relpipe_alerts_open\{.*kind="failure-rate".*} 1""", metrics);

        // After a restart, more evidence updates the same alert.
        await worker.PostAsync($"alerts/{id}/acknowledge?by=planner");
        await worker.StartAsync();
        await worker.SendAsync(Make.Claim("V000001", "pump", "2023-12-30") with { Id = "more" });

        var updated = Assert.Single(await secondWorker.ItemsAsync(RateAlerts));
        Assert.Equal(id, updated.Text("id"));
        Assert.Equal("acknowledged", updated.Text("state"));
        Assert.NotEqual(alert.Text("message"), updated.Text("message"));

        await worker.PostAsync($"alerts/{id}/accept");
        await worker.IdleAsync();

        var accepted = Assert.Single(await worker.ItemsAsync(RateAlerts));
        var events = await worker.ItemsAsync("events");
        var aboutTheAlert = events.Where(sent => sent.GetRawText().Contains(id, StringComparison.Ordinal));
        Assert.Equal("cleared", accepted.Text("state"));
        Assert.Equal(["alert.raised", "alert.cleared"], aboutTheAlert.Select(sent => sent.Text("routingKey")));
    }

    [Fact]
    public async Task A_silent_feed_and_a_jump_in_rejects_raise_alerts_and_a_new_record_ends_the_silence()
    {
        using var scratch = new Scratch();
        var clock = new ShiftedClock();
        await using var pipeline = await InProcessAsync(SqlDialect.Sqlite(scratch.Folder), [], services =>
            services.AddSingleton<TimeProvider>(clock)
        );
        await pipeline.StartAsync(Stop);
        var withoutTheComponent = Pumps[1..];
        var badRecords = Enumerable.Range(0, 200).Select(i => $$"""{"id":"{{i}}"}""");
        var goodRecord = Make.Reading("V000001", "2023-12-31", km: 0) with
        {
            Id = "new",
            Counters = new Dictionary<string, double> { ["doors"] = 1 },
        };

        await pipeline.SubmitAsync(withoutTheComponent);
        Assert.Empty(await ActiveKindsAsync(pipeline));

        clock.Shift = TimeSpan.FromDays(4);
        Assert.Equal(["feed-silent"], await ActiveKindsAsync(pipeline));

        await pipeline.SubmitAsync([.. badRecords, Text(goodRecord)]);
        Assert.Equal(["rejects-jumped"], await ActiveKindsAsync(pipeline));
    }

    [Fact]
    public async Task Claims_that_lag_raise_an_alert_until_they_come_and_then_leave_no_trace_in_the_results()
    {
        await using var worker = await EmbeddedAsync();

        await worker.SendAsync(LaggingFleet.Early);
        var raised = Assert.Single(await worker.ItemsAsync("alerts?kind=feed-silent&state=active"));

        await worker.SendAsync(LaggingFleet.Late);
        var cleared = Assert.Single(await worker.ItemsAsync("alerts?kind=feed-silent"));

        await using var atOnce = await EmbeddedAsync();
        await atOnce.SendAsync([.. LaggingFleet.Late, .. LaggingFleet.Early]);

        var until = raised.At("evidence", "until").GetDateTime();
        Assert.Equal("Claims", raised.At("evidence", "source").GetString());
        Assert.InRange(until, LaggingFleet.ClaimsUntil.AddDays(-10), LaggingFleet.ClaimsUntil.AddDays(10));
        Assert.Equal((raised.Text("id"), "cleared"), (cleared.Text("id"), cleared.Text("state")));
        Assert.Equal(await atOnce.ResultsAsync(), await worker.ResultsAsync());
    }

    [Fact]
    public async Task Of_two_equal_rises_the_dearer_part_comes_first()
    {
        SyntheticComponent Drifting(string name, double unitCost)
        {
            var part = Part(name, 12_000) with { HazardFactor = (_, time) => time > Dates.Utc(2023, 9, 1) ? 5 : 1 };
            return part with { Record = part.Record with { UnitCost = unitCost } };
        }

        await using var worker = await EmbeddedAsync();

        await worker.SendAsync(Messages.Fleet(150, Drifting("cheap", 1), Drifting("dear", 500)).Lines());

        var alerts = await worker.ItemsAsync($"{RateAlerts}&sort=urgency");
        var dear = alerts.Single(alert => alert.Text("component") == "dear");
        var extraSpares = dear.At("evidence", "extraSpares").GetDouble();
        Assert.Equal(500 * extraSpares, dear.At("stake").GetDouble(), tolerance: 1e-6);
        Assert.Equal(["dear", "cheap"], alerts.Select(alert => alert.Text("component")));
    }

    [Fact]
    public async Task Weak_evidence_raises_no_alert_but_keeps_one_open()
    {
        using var scratch = new Scratch();
        await using var pipeline = await InProcessAsync(SqlDialect.Sqlite(scratch.Folder), []);
        var strong = new AlertCondition(AlertKinds.FailureRate, Severity.Warning, "It rose.", Evidence: new { });
        var weak = strong with { OnlyKeepsOpen = true };

        var routingKeys = new List<string[]>();
        foreach (
            var conditions in (AlertCondition[][])
                [
                    [weak],
                    [strong],
                    [weak],
                    [],
                ]
        )
        {
            var events = new List<OutgoingEvent>();
            var assessment = new AlertAssessment("pump", AsOf: null, conditions);
            var book = pipeline.Get<AlertWriter>();
            await pipeline.Get<Store>().WriteAsync(db => book.ReconcileAsync(db, assessment, events, Stop), Stop);
            routingKeys.Add([.. events.Select(sent => sent.RoutingKey)]);
        }

        Assert.Equal(
            [
                [],
                ["alert.raised"],
                [],
                ["alert.cleared"],
            ],
            routingKeys
        );
    }

    [Fact]
    public async Task Each_problem_keeps_its_own_alert_and_is_open_again_only_when_it_worsens()
    {
        await using var pipeline = await InProcessAsync(SqlDialect.Postgres(await servers.NewDatabaseAsync()), []);
        var store = pipeline.Get<Store>();

        double? unitCost = null;

        // Release 0.2.0 kept every rise under the key "up", whatever its cohort.
        var first = Assert.Single(await AssessAsync(Rise("2024-03") with { Key = "up" }));
        await pipeline.Get<AlertActions>().AcknowledgeAsync(first.AlertId, Actor.OfProcess, "engineer", Stop);
        var second = Assert.Single(await AssessAsync(Rise("2024-03 to 2024-04"), Rise(months: null)));

        Assert.NotEqual(first.AlertId, second.AlertId);
        Assert.Equal(["acknowledged", "open"], await StatesAsync());

        var critical = Rise("2024-02 to 2024-04") with { Severity = Severity.Critical };
        Assert.Empty(await AssessAsync(critical with { OnlyKeepsOpen = true }, Rise(months: null)));
        var again = Assert.Single(await AssessAsync(critical, Rise(months: null)));

        Assert.Equal((first.AlertId, Severity.Critical, null), (again.AlertId, again.Severity, again.ClearedAt));
        Assert.Equal(["open", "open"], await StatesAsync());

        // A severity that comes and goes is no news, and nor is a price, but twice the spares are.
        await pipeline.Get<AlertActions>().AcknowledgeAsync(first.AlertId, Actor.OfProcess, "engineer", Stop);
        Assert.Empty(await AssessAsync(Rise("2024-02 to 2024-04"), Rise(months: null)));
        unitCost = 250;
        Assert.Empty(await AssessAsync(critical with { Spares = 19 }, Rise(months: null)));
        Assert.Equal(["acknowledged", "open"], await StatesAsync());
        Assert.Equal(
            first.AlertId,
            Assert.Single(await AssessAsync(critical with { Spares = 20 }, Rise(months: null))).AlertId
        );
        Assert.Equal(["open", "open"], await StatesAsync());

        static AlertCondition Rise(string? months)
        {
            var rate = new RateRatio(Observed: 20, Expected: 10, Ratio: 2, Lower: 1.2, Upper: 3);
            var day = Dates.Utc(2024, 6, 1);
            var change = new RateChange(
                DriftDirection.Up,
                day,
                day,
                rate,
                months is null ? null : new Cohort("built", months),
                rate
            );
            return Fleet.Alerts.RateAlerts.Of("pump", change, effect: null) with { Spares = 10 };
        }

        async Task<List<AlertEvent>> AssessAsync(params AlertCondition[] conditions)
        {
            var events = new List<OutgoingEvent>();
            var assessment = new AlertAssessment("pump", AsOf: null, conditions) { UnitCost = unitCost };
            await store.WriteAsync(
                db => pipeline.Get<AlertWriter>().ReconcileAsync(db, assessment, events, Stop),
                Stop
            );
            return events.ConvertAll(sent => (AlertEvent)sent.Event);
        }

        async Task<IEnumerable<string>> StatesAsync()
        {
            var page = await pipeline.Get<ResultReader>().AlertsAsync(AlertFilter.Active, 0, 100, Stop);
            return page.Items.OrderBy(alert => alert.Id != first.AlertId).Select(alert => alert.State);
        }
    }

    private static async Task<IEnumerable<string>> ActiveKindsAsync(LocalPipeline pipeline)
    {
        await pipeline.WaitUntilIdleAsync(Stop);
        var page = await pipeline.Get<ResultReader>().AlertsAsync(new AlertFilter("active"), 0, 100, Stop);
        return page.Items.Select(alert => alert.Kind);
    }
}
