using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Hosting;
using ReliabilityPipeline.Worker.Inputs;
using ReliabilityPipeline.Worker.Refitting;
using ReliabilityPipeline.Worker.Scheduling;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Surveying;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.PipelineTests.Scheduling;

/// <summary>When the stages run, tested in this process with a clock that can be moved.</summary>
public sealed class StageTests(TestServers servers) : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly ShiftedClock _clock = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_fit_that_throws_or_hangs_holds_up_no_other_component_and_shows_in_the_status()
    {
        await using var pipeline = await StartAsync([], TroubledRefit.Install);
        var results = pipeline.Get<ResultReader>();
        var fleet = Messages.Fleet(20, Part(TroubledRefit.Hangs), Part(TroubledRefit.Throws), Part("works"));

        await pipeline.SubmitAsync(fleet.Lines());
        await Wait.UntilAsync("the healthy component", () => HasALevelAndAFailureAsync(results));

        var status = await results.StatusAsync(Stop);
        var level = Assert.Single(await results.LevelsAsync(Stop));
        Assert.Equal("works", level.Component);
        Assert.False(status.Idle);
        Assert.Equal("no fit today", status.Pending.Single(work => work.Key == TroubledRefit.Throws).Error);
    }

    [Fact]
    public async Task A_component_that_cannot_be_surveyed_holds_up_no_stock_level()
    {
        await using var pipeline = await StartAsync([], TroubledSurveyor.Install);
        var results = pipeline.Get<ResultReader>();
        var fleet = Messages.Fleet(20, Part(TroubledSurveyor.Throws), Part("works"));

        await pipeline.SubmitAsync(fleet.Lines());
        await pipeline.WaitUntilIdleAsync(Stop);

        var levels = await results.LevelsAsync(Stop);
        Assert.Equal([TroubledSurveyor.Throws, "works"], levels.Select(level => level.Component).Order());
    }

    [Fact]
    public async Task A_survey_that_could_not_read_a_parts_vehicles_in_time_is_tried_again()
    {
        await using var pipeline = await StartAsync([], TroubledSurveyor.Install);

        await pipeline.SubmitAsync(Messages.Fleet(20, Part(TroubledSurveyor.TimesOutOnce)).Lines());
        await pipeline.WaitUntilIdleAsync(Stop);

        var survey = await pipeline.Get<Store>().ResultAsync(ResultKinds.Survey, Stages.Everything, Stop);
        Assert.NotNull(ResultVersions.StateOf<SurveyState>(survey)!.Components[TroubledSurveyor.TimesOutOnce].Evidence);
    }

    [Fact]
    public async Task A_claim_reaches_its_stock_level_while_routine_work_has_every_core()
    {
        await using var pipeline = await StartAsync([], TroubledRefit.Install);
        var results = pipeline.Get<ResultReader>();
        var store = pipeline.Get<Store>();
        await pipeline.SubmitAsync(Pumps);
        await pipeline.WaitUntilIdleAsync(Stop);

        // More than can ever run at once, even when slow runs are left behind.
        var backlog = Enumerable
            .Range(0, Environment.ProcessorCount + 10)
            .Select(number => new WorkRequest(
                Stages.Refit,
                $"{TroubledRefit.Hangs} {number}",
                store.Now,
                IsUrgent: false
            ));
        await store.WriteAsync(db => db.RequestEachAsync(backlog, Stop), Stop);
        await Wait.UntilAsync("the routine refits", () => IsRefittingAsync(pipeline));

        await pipeline.SubmitAsync(Make.Claim("V000001", "pump", "2023-12-20") with { Id = "new" });
        await Wait.UntilAsync("the forecast", async () =>
            (await results.ForecastAsync("pump", null, Stop))!.Version > 1
        );

        var model = Assert.Single(await results.ModelsAsync(Stop));
        Assert.Equal(2, model.Version);
    }

    [Fact]
    public async Task A_burst_causes_few_refits_and_a_steady_stream_cannot_starve_one()
    {
        await using var pipeline = await StartAsync([
            "Pipeline__QuietSeconds=3600",
            "Pipeline__UrgentWaitSeconds=3600",
            "Pipeline__MaxWaitSeconds=3600",
        ]);
        var results = pipeline.Get<ResultReader>();

        foreach (var message in Pumps.Chunk(20))
        {
            await pipeline.SubmitAsync(message);
        }

        _clock.Shift = TimeSpan.FromMinutes(59);
        await pipeline.SubmitAsync(Make.Life("pump", time: 5) with { Id = "1" });

        Assert.Empty(await results.ModelsAsync(Stop));

        // The stream has not been quiet for an hour, but its oldest record has waited that long.
        _clock.Shift = TimeSpan.FromMinutes(61);
        await pipeline.WaitUntilIdleAsync(Stop);

        var model = Assert.Single(await results.ModelsAsync(Stop));
        Assert.Equal(1, model.Version);
    }

    [Fact]
    public async Task The_sweep_finds_work_whose_wake_up_was_lost()
    {
        await using var pipeline = await StartAsync([]);

        // Writing straight to the store wakes no one.
        await pipeline.Get<RecordWriter>().WriteAsync([Batch(Pumps)], Stop);
        await pipeline.WaitUntilIdleAsync(Stop);

        Assert.Single(await pipeline.Get<ResultReader>().LevelsAsync(Stop));
    }

    [Fact]
    public async Task A_slot_fires_once_among_workers_in_its_own_time_zone_and_missed_slots_are_made_up_once()
    {
        var dialect = SqlDialect.Postgres(await servers.NewDatabaseAsync());
        await using var pipeline = await InProcessAsync(dialect, [], services =>
            services.AddSingleton<TimeProvider>(_clock)
        );
        var scheduler = pipeline.Get<IEnumerable<IHostedService>>().OfType<Scheduler>().Single();
        var nightly = CronSchedule.ParseAll("0 2 * * *", "Asia/Tokyo")[0];

        // 02:00 in Tokyo is 17:00 UTC.
        Assert.Equal(0, await FiredAmongThreeWorkersAsync(day: 1, hour: 0));
        Assert.Equal(0, await FiredAmongThreeWorkersAsync(day: 1, hour: 16));
        Assert.Equal(1, await FiredAmongThreeWorkersAsync(day: 1, hour: 17));
        Assert.Equal(0, await FiredAmongThreeWorkersAsync(day: 1, hour: 18));

        // A week of slots is missed.
        Assert.Equal(1, await FiredAmongThreeWorkersAsync(day: 9, hour: 3));
        Assert.Equal(0, await FiredAmongThreeWorkersAsync(day: 9, hour: 4));

        async Task<int> FiredAmongThreeWorkersAsync(int day, int hour)
        {
            _clock.Shift = Dates.Utc(2030, 1, day).AddHours(hour).AddMinutes(1) - DateTime.UtcNow;
            var ticks = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => scheduler.TickAsync(nightly, Stop)));
            return ticks.Count(tick => tick.Fired);
        }
    }

    [Fact]
    public async Task A_scheduled_forecast_is_a_new_version_but_no_news()
    {
        await using var pipeline = await StartAsync(["Pipeline__Schedule=0 2 * * *"]);
        var results = pipeline.Get<ResultReader>();
        await pipeline.SubmitAsync(Pumps);
        await pipeline.WaitUntilIdleAsync(Stop);

        _clock.Shift = TimeSpan.FromDays(1);
        await Wait.UntilAsync("the slot", () => NewestForecastWasScheduledAsync(results));

        var forecast = await results.ForecastAsync("pump", null, Stop);
        var events = await results.EventsAsync(0, 100, Stop);
        Assert.Equal(2, forecast!.Version);
        Assert.Single(events.Items, sent => sent.RoutingKey == "stock.updated");
    }

    [Fact]
    public async Task Forecasts_that_are_no_news_share_a_version_but_leave_an_announced_or_requested_one_alone()
    {
        await using var pipeline = await StartAsync([]);
        var results = pipeline.Get<ResultReader>();
        await pipeline.SubmitAsync(Pumps);

        // With so much on the shelf, no count changes the order.
        var announced = await CountAsync(1000);
        var drafts = (await CountAsync(1001), await CountAsync(1002));
        await pipeline.Get<Recomputation>().ForecastAsync("pump", Stop);
        await pipeline.WaitUntilIdleAsync(Stop);
        var afterTheRequest = await CountAsync(1003);

        Assert.Equal((announced + 1, announced + 1), drafts);
        Assert.Equal(announced + 3, afterTheRequest);
        var history = await results.LevelHistoryAsync("pump", Stop);
        Assert.Equal([1003, 1002, 1002, 1000], history.Take(4).Select(level => level.OnHand));

        async Task<int> CountAsync(int onHand)
        {
            await pipeline.SubmitAsync(
                Make.Stock("pump", "2024-01-01", onHand) with
                {
                    Id = "count",
                    Revision = onHand,
                }
            );
            await pipeline.WaitUntilIdleAsync(Stop);

            var level = Assert.Single(await results.LevelsAsync(Stop));
            Assert.Equal(onHand, level.OnHand);
            return level.ForecastVersion;
        }
    }

    [Fact]
    public async Task The_last_level_of_each_day_outlives_its_version_for_a_year()
    {
        await using var pipeline = await StartAsync(["Pipeline__KeepVersions=1"]);
        var results = pipeline.Get<ResultReader>();
        var first = Dates.Utc(2024, 2, 1);
        await pipeline.SubmitAsync(Pumps);
        foreach (var (index, day) in ((int[])[0, 30, 30, 380, 381]).Index())
        {
            var at = first.AddDays(day);
            var count = Make.Stock("pump", $"{at:s}", onHand: 100 + index) with
            {
                Id = $"count-{day}",
                Revision = 1 + index,
            };
            await pipeline.SubmitAsync([Text(count), Text(new CompleteRecord { Id = $"complete-{day}", Until = at })]);
            await pipeline.WaitUntilIdleAsync(Stop);
        }

        await pipeline.Get<Retention>().ApplyAsync(Stop);

        var history = await results.LevelHistoryAsync("pump", Stop);
        Assert.Equal(
            [(381, 104), (380, 103), (30, 102)],
            history.Select(level => ((level.AsOf!.Value - first).Days, level.OnHand!.Value))
        );
        Assert.Null(await results.ForecastAsync("pump", history[1].ForecastVersion, Stop));
        Assert.Single(ForecastCharts.Versions(history));
    }

    [Fact]
    public async Task A_list_shows_a_model_that_was_confirmed_since_it_was_last_read()
    {
        await using var pipeline = await StartAsync([]);
        var results = pipeline.Get<ResultReader>();
        await pipeline.SubmitAsync(Pumps);
        await pipeline.WaitUntilIdleAsync(Stop);
        var store = pipeline.Get<Store>();
        var first = Assert.Single(await results.ModelsAsync(Stop));

        var confirmed = (await store.ResultAsync(ResultKinds.Model, "pump", Stop))!;
        confirmed.Batch++;
        confirmed.Summary = PipelineJson.Write(first with { Warnings = ["A claim waits."] });
        await store.WriteAsync(db => db.AddOrReplaceAsync([confirmed], Stop), Stop);

        Assert.Equal(["A claim waits."], Assert.Single(await results.ModelsAsync(Stop)).Warnings);
    }

    [Fact]
    public async Task Retention_drops_old_versions_and_sent_events_but_no_record()
    {
        await using var pipeline = await StartAsync(["Pipeline__KeepVersions=2", "Pipeline__KeepEventsDays=1"]);
        foreach (var quarter in Pumps.Chunk(Pumps.Length / 4 + 1))
        {
            await pipeline.SubmitAsync(quarter);
            await pipeline.WaitUntilIdleAsync(Stop);
        }

        _clock.Shift = TimeSpan.FromDays(2);
        await pipeline.Get<Retention>().ApplyAsync(Stop);

        await using var db = pipeline.Get<Store>().Open();
        var modelVersions = db.Results.Where(result => result.Kind == "model").Select(result => result.Version);
        Assert.Equal([3, 4], await modelVersions.Order().ToListAsync(Stop));
        Assert.Equal(0, await db.Outbox.CountAsync(Stop));
        Assert.Equal(Pumps.Length, await db.Records.CountAsync(Stop));
    }

    [Fact]
    public async Task One_trace_follows_a_record_through_the_stages()
    {
        var spans = new ConcurrentQueue<Activity>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "relpipe",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(listener);
        await using var pipeline = await StartAsync([]);

        using var request = new Activity("request").Start();
        await pipeline.SubmitAsync(Pumps);
        await pipeline.WaitUntilIdleAsync(Stop);

        var inTheTrace = spans.Where(span => span.TraceId == request.TraceId).Select(span => span.OperationName);
        Assert.Superset(new HashSet<string> { "ingest", "refit", "forecast" }, inTheTrace.ToHashSet());
    }

    [Fact]
    public void The_bus_reports_no_usage_to_its_vendor()
    {
        // Nothing is started, so no broker has to be there.
        using var services = new ServiceCollection()
            .AddPipeline(new PipelineOptions(), SqlDialect.Sqlite(_scratch.Folder), "amqp://localhost")
            .BuildServiceProvider();

        var telemetry = services.GetRequiredService<IOptions<MassTransit.UsageTelemetryOptions>>().Value;

        Assert.False(telemetry.Enabled);
    }

    private static async Task<bool> HasALevelAndAFailureAsync(ResultReader results)
    {
        var levels = await results.LevelsAsync(Stop);
        var status = await results.StatusAsync(Stop);
        return levels.Count > 0 && status.Pending.Any(work => work.Failures > 0);
    }

    private static Task<bool> IsRefittingAsync(LocalPipeline pipeline) =>
        pipeline
            .Get<Store>()
            .ReadAsync(
                db => db.Work.AnyAsync(item => item.Stage == Stages.Refit && item.HeldUntil != null, Stop),
                Stop
            );

    private static async Task<bool> NewestForecastWasScheduledAsync(ResultReader results)
    {
        var forecast = await results.ForecastAsync("pump", null, Stop);
        return forecast!.Trigger?.StartsWith("schedule", StringComparison.Ordinal) is true;
    }

    /// <summary>On SQLite, with the test's clock, and with no schedule unless the settings give one.</summary>
    private async Task<LocalPipeline> StartAsync(string[] settings, Action<IServiceCollection>? customise = null)
    {
        var pipeline = await InProcessAsync(
            SqlDialect.Sqlite(_scratch.Folder),
            ["Pipeline__Schedule=none", .. settings],
            services =>
            {
                services.AddSingleton<TimeProvider>(_clock);
                customise?.Invoke(services);
            }
        );
        await pipeline.StartAsync(Stop);
        return pipeline;
    }

    /// <summary>The real refit, except for the components that are named after their trouble.</summary>
    private sealed class TroubledRefit(RefitStage real) : IStage
    {
        public const string Hangs = "hangs";
        public const string Throws = "throws";

        public string Name => Stages.Refit;

        public static void Install(IServiceCollection services) =>
            services.AddSingleton<RefitStage>().AddSingleton<IStage, TroubledRefit>();

        public async Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
        {
            if (lease.Key.StartsWith(Hangs, StringComparison.Ordinal))
            {
                await Task.Delay(Timeout.Infinite, cancellation);
            }

            if (lease.Key == Throws)
            {
                throw new ArithmeticException("no fit today");
            }

            return await real.RunAsync(lease, cancellation);
        }
    }

    private sealed class TroubledSurveyor(StageInputs inputs, PipelineOptions options)
        : ComponentSurveyor(inputs, options)
    {
        public const string Throws = "throws";
        public const string TimesOutOnce = "times out once";

        private int _timeouts;

        public static void Install(IServiceCollection services) =>
            services.AddSingleton<ComponentSurveyor, TroubledSurveyor>();

        public override SurveyedComponent Survey(FleetSnapshot fleet, string component, SurveyedComponent? earlier) =>
            component switch
            {
                Throws => throw new ArithmeticException("no survey today"),
                TimesOutOnce when _timeouts++ == 0 => throw new OperationCanceledException(),
                _ => base.Survey(fleet, component, earlier),
            };
    }
}
