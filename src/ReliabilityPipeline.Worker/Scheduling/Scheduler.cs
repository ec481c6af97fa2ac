using System.Globalization;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Settings;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Scheduling;

/// <summary>Whether a look at a schedule fired a slot, and when the next one is.</summary>
internal sealed record ScheduleTick(bool Fired, DateTime? Next);

/// <summary>Re-forecasts on a schedule, and has old versions and events deleted.</summary>
/// <remarks>
/// The time enters, and requests for every forecast leave. The store holds the time up to which each schedule is done,
/// and moving that time commits with the work: a slot fires once however many workers run, and any number of missed
/// slots are made up once.
/// </remarks>
internal sealed class Scheduler(
    Store store,
    Retention retention,
    WakeUps wakeUps,
    PipelineOptions options,
    ILogger<Scheduler> logger
) : BackgroundService
{
    /// <summary>A schedule may name seconds, so the clock is read several times in each.</summary>
    private static readonly TimeSpan ClockInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>Deleting what is old is not urgent, and need not be done at every look at the clock.</summary>
    private static readonly TimeSpan RetentionInterval = TimeSpan.FromMinutes(1);

    /// <summary>Keeps a lasting fault from filling the log.</summary>
    private static readonly TimeSpan PauseAfterFault = TimeSpan.FromSeconds(5);

    /// <summary>Makes every forecast due if the schedule has a slot that no worker has fired.</summary>
    internal async Task<ScheduleTick> TickAsync(CronSchedule schedule, CancellationToken cancellation)
    {
        var tick = await store.WriteAsync(db => FireIfDueAsync(db, schedule, cancellation), cancellation);
        if (tick.Fired)
        {
            wakeUps.Send(Stages.Forecast);
        }

        return tick;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var schedules = CronSchedule.ParseAll(options.Schedule, options.TimeZone).DistinctBy(schedule => schedule.Text);
        var nextSlots = schedules.ToDictionary(schedule => schedule, _ => (DateTime?)DateTime.MinValue);
        var nextRetention = DateTime.MinValue;

        using var timer = new PeriodicTimer(ClockInterval);
        do
        {
            try
            {
                await TickDueSchedulesAsync(nextSlots, stoppingToken);
                if (nextRetention <= store.Now)
                {
                    await retention.ApplyAsync(stoppingToken);
                    nextRetention = store.Now + RetentionInterval;
                }
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                logger.LoopFailed(fault, "Scheduling");
                await Task.Delay(PauseAfterFault, stoppingToken);
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private async Task TickDueSchedulesAsync(
        Dictionary<CronSchedule, DateTime?> nextSlots,
        CancellationToken cancellation
    )
    {
        var due = nextSlots.Keys.Where(schedule => nextSlots[schedule] <= store.Now).ToList();
        foreach (var schedule in due)
        {
            var tick = await TickAsync(schedule, cancellation);
            nextSlots[schedule] = tick.Next;
        }
    }

    private async Task<ScheduleTick> FireIfDueAsync(
        PipelineDbContext db,
        CronSchedule schedule,
        CancellationToken cancellation
    )
    {
        await db.LockLedgerAsync(cancellation);
        var key = $"schedule {schedule.Text} {schedule.Zone.Id}";
        var stored = await db.SettingAsync(key, cancellation);
        var now = store.Now;

        // A new schedule starts from the present, and has missed nothing.
        var doneUntil = stored is null
            ? now
            : DateTime.Parse(stored, CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind);
        var slot = schedule.NextAfter(doneUntil);
        var isDue = slot <= now;
        if (stored is null || isDue)
        {
            await db.TryChangeSettingAsync(key, stored, now.ToString("O"), cancellation);
        }

        if (!isDue)
        {
            return new ScheduleTick(Fired: false, Next: slot);
        }

        await db.RequestAllAsync([Stages.Forecast], now, cancellation, trigger: $"schedule {slot:s}Z");
        return new ScheduleTick(Fired: true, Next: schedule.NextAfter(now));
    }
}
