using System.Globalization;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.Worker.Scheduling;

/// <summary>
/// Re-forecasts on a schedule. The store holds the time up to which each schedule is done, and moving that time commits
/// with the work: a slot fires once however many workers run, and any number of missed slots are made up once.
/// </summary>
internal sealed class Scheduler(
    Store store,
    Retention retention,
    WakeUps wakeUps,
    PipelineOptions options,
    ILogger<Scheduler> logger
) : BackgroundService
{
    /// <summary>Returns whether this call fired a slot, and when the next one is.</summary>
    internal async Task<(bool Fired, DateTime? Next)> TickAsync(CronSchedule schedule, CancellationToken cancellation)
    {
        var key = $"schedule {schedule.Text} {schedule.Zone.Id}";
        var result = await store.WriteAsync(
            async db =>
            {
                await db.LockLedgerAsync(cancellation);
                var (stored, now) = (await db.SettingAsync(key, cancellation), store.Now);
                var slot = schedule.NextAfter(
                    stored is null
                        ? now
                        : DateTime.Parse(stored, CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind)
                );
                if (stored is null || slot <= now)
                {
                    await db.TryChangeSettingAsync(key, stored, now.ToString("O"), cancellation);
                }

                if (!(slot <= now))
                {
                    return (false, slot);
                }

                await db.RequestAllAsync([Stages.Forecast], now, cancellation, $"schedule {slot:s}Z");
                return (true, schedule.NextAfter(now));
            },
            cancellation
        );
        if (result.Item1)
        {
            wakeUps.Send(Stages.Forecast);
        }

        return result;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var due = CronSchedule
            .ParseAll(options.Schedule, options.TimeZone)
            .DistinctBy(schedule => schedule.Text)
            .ToDictionary(schedule => schedule, _ => (DateTime?)DateTime.MinValue);
        var tidyAt = DateTime.MinValue;
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(250));
        do
        {
            try
            {
                foreach (var schedule in due.Where(pair => pair.Value <= store.Now).Select(pair => pair.Key).ToList())
                {
                    due[schedule] = (await TickAsync(schedule, stoppingToken)).Next;
                }

                if (tidyAt > store.Now)
                {
                    continue;
                }

                await retention.ApplyAsync(stoppingToken);
                tidyAt = store.Now.AddMinutes(1);
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                logger.LoopFailed(fault, "Scheduling");
                await Task.Delay(TimeSpan.FromSeconds(5), stoppingToken);
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
