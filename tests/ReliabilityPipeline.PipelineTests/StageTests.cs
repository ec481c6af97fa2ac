using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Storage;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Refitting;
using ReliabilityPipeline.Worker.Running;
using ReliabilityPipeline.Worker.Scheduling;

namespace ReliabilityPipeline.PipelineTests;

public sealed class StageTests(TestServers servers) : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly ShiftedClock _clock = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_fit_that_throws_or_hangs_holds_up_no_other_component_and_shows_in_the_status()
    {
        await using var pipeline = await StartAsync([], services =>
            services.AddSingleton<RefitStage>().AddSingleton<IStage, TroubledRefit>()
        );
        await pipeline.SubmitAsync(Messages.Fleet(20, Part("hangs"), Part("throws"), Part("works")).Lines());
        var results = pipeline.Get<ResultReader>();
        await Wait.UntilAsync("the healthy component", async () =>
            (await results.LevelsAsync(Stop)).Count > 0
            && (await results.StatusAsync(Stop)).Pending.Any(work => work.Failures > 0)
        );
        var status = await results.StatusAsync(Stop);
        Assert.Equal(
            ("works", false, "no fit today"),
            (
                Assert.Single(await results.LevelsAsync(Stop)).Component,
                status.Idle,
                status.Pending.Single(work => work.Key == "throws").Error
            )
        );
    }

    [Fact]
    public async Task A_claim_overtakes_a_routine_refit_of_its_component()
    {
        await using var pipeline = await StartAsync([], services =>
            services.AddSingleton<RefitStage>().AddSingleton<IStage, TroubledRefit>()
        );
        await pipeline.SubmitAsync(Messages.Fleet(60, Part("hangs unless urgent", 8000)).Lines());
        await Wait.UntilAsync("the routine refit", () =>
            pipeline
                .Get<Store>()
                .ReadAsync(
                    db => db.Work.AnyAsync(item => item.Stage == Stages.Refit && item.HeldUntil != null, Stop),
                    Stop
                )
        );
        await pipeline.SubmitAsync([
            Quoted(
                "{'type':'warranty','id':'new','vehicle':'V000001','component':'hangs unless urgent','at':'2023-12-20'}"
            ),
        ]);
        await Wait.UntilAsync("idle", async () => (await pipeline.Get<ResultReader>().StatusAsync(Stop)).Idle);
        Assert.Equal(1, Assert.Single(await pipeline.Get<ResultReader>().ModelsAsync(Stop)).Version);
    }

    [Fact]
    public async Task A_burst_causes_few_refits_and_a_steady_stream_cannot_starve_one()
    {
        await using var pipeline = await StartAsync([
            "Pipeline__QuietSeconds=3600",
            "Pipeline__UrgentWaitSeconds=3600",
            "Pipeline__MaxWaitSeconds=3600",
        ]);
        foreach (var message in Pumps.Chunk(20))
        {
            await pipeline.SubmitAsync(message);
        }

        _clock.Shift = TimeSpan.FromMinutes(59);
        await pipeline.SubmitAsync([Quoted("{'type':'lifetime','id':'1','component':'pump','time':5}")]);
        Assert.Empty(await pipeline.Get<ResultReader>().ModelsAsync(Stop));

        // The stream has not been quiet for an hour, but its oldest record has waited that long.
        _clock.Shift = TimeSpan.FromMinutes(61);
        await pipeline.WaitUntilIdleAsync(Stop);
        Assert.Equal(1, Assert.Single(await pipeline.Get<ResultReader>().ModelsAsync(Stop)).Version);
    }

    [Fact]
    public async Task The_sweep_finds_work_whose_wake_up_was_lost()
    {
        await using var pipeline = await StartAsync([]);
        await pipeline.Get<RecordWriter>().WriteAsync([Batch(Pumps)], Stop);
        await pipeline.WaitUntilIdleAsync(Stop);
        Assert.Single(await pipeline.Get<ResultReader>().LevelsAsync(Stop));
    }

    [Fact]
    public async Task A_slot_fires_once_among_workers_in_its_own_time_zone_and_missed_slots_are_made_up_once()
    {
        await using var pipeline = await InProcessAsync(
            SqlDialect.Postgres(await servers.NewDatabaseAsync()),
            [],
            services => services.AddSingleton<TimeProvider>(_clock)
        );
        var (scheduler, nightly) = (
            pipeline.Get<IEnumerable<IHostedService>>().OfType<Scheduler>().Single(),
            CronSchedule.ParseAll("0 2 * * *", "Asia/Tokyo")[0]
        );
        async Task<int> FiredAtAsync(int day, int hour)
        {
            _clock.Shift = Dates.Utc(2030, 1, day).AddHours(hour).AddMinutes(1) - DateTime.UtcNow;
            return (await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => scheduler.TickAsync(nightly, Stop)))).Count(
                tick => tick.Fired
            );
        }

        // 02:00 in Tokyo is 17:00 UTC.
        Assert.Equal(
            (0, 0, 1, 0, 1, 0),
            (
                await FiredAtAsync(1, 0),
                await FiredAtAsync(1, 16),
                await FiredAtAsync(1, 17),
                await FiredAtAsync(1, 18),
                await FiredAtAsync(9, 3),
                await FiredAtAsync(9, 4)
            )
        );
    }

    [Fact]
    public async Task A_scheduled_forecast_is_a_new_version_but_no_news()
    {
        await using var pipeline = await StartAsync(["Pipeline__Schedule=0 2 * * *"]);
        await pipeline.SubmitAsync(Pumps);
        await pipeline.WaitUntilIdleAsync(Stop);
        _clock.Shift = TimeSpan.FromDays(1);
        var results = pipeline.Get<ResultReader>();
        await Wait.UntilAsync("the slot", async () =>
            (await results.ForecastAsync("pump", null, Stop))!.Trigger?.StartsWith("schedule", StringComparison.Ordinal)
                is true
        );
        Assert.Equal(
            (2, 1),
            (
                (await results.ForecastAsync("pump", null, Stop))!.Version,
                (await results.EventsAsync(0, 100, Stop)).Items.Count(sent => sent.RoutingKey == "stock.updated")
            )
        );
    }

    [Fact]
    public async Task Retention_drops_old_versions_and_sent_events_but_no_record()
    {
        await using var pipeline = await StartAsync(["Pipeline__KeepVersions=2", "Pipeline__KeepEventsDays=1"]);
        foreach (var part in Pumps.Chunk(Pumps.Length / 4 + 1))
        {
            await pipeline.SubmitAsync(part);
            await pipeline.WaitUntilIdleAsync(Stop);
        }

        _clock.Shift = TimeSpan.FromDays(2);
        await pipeline.Get<Retention>().ApplyAsync(Stop);
        await using var db = pipeline.Get<Store>().Open();
        Assert.Equal(
            [3, 4],
            await db
                .Results.Where(result => result.Kind == "model")
                .Select(result => result.Version)
                .Order()
                .ToListAsync(Stop)
        );
        Assert.Equal((0, Pumps.Length), (await db.Outbox.CountAsync(Stop), await db.Records.CountAsync(Stop)));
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
        Assert.Superset(
            new HashSet<string> { "ingest", "refit", "drift", "forecast" },
            spans.Where(span => span.TraceId == request.TraceId).Select(span => span.OperationName).ToHashSet()
        );
    }

    [Fact]
    public async Task The_bus_reports_no_usage_to_its_vendor()
    {
        await using var pipeline = await InProcessAsync(SqlDialect.Sqlite(_scratch.Folder), []);
        Assert.False(pipeline.Get<IOptions<MassTransit.UsageTelemetryOptions>>().Value.Enabled);
    }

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

    private sealed class TroubledRefit(RefitStage real) : IStage
    {
        public string Name => Stages.Refit;

        public async Task<Outcome> RunAsync(Claim claim, CancellationToken cancellation)
        {
            if (claim is { Key: "hangs" } or { Key: "hangs unless urgent", IsUrgent: false })
            {
                await Task.Delay(Timeout.Infinite, cancellation);
            }

            return claim.Key == "throws"
                ? throw new ArithmeticException("no fit today")
                : await real.RunAsync(claim, cancellation);
        }
    }
}
