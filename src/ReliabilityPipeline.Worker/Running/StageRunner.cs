using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Running;

/// <summary>Leases as much due work as there is room for. Wake-ups only shorten the wait for the next sweep.</summary>
/// <remarks>
/// Due work from the store enters, and a run of its stage leaves for each lease. The store's settings are read after
/// the leases are taken and before their runs start, so no result of earlier settings can commit.
/// </remarks>
internal sealed class StageRunner(
    IEnumerable<IStage> stages,
    Leases leases,
    RunSlots slots,
    StageExecutor executor,
    WakeUps wakeUps,
    PipelineOptions options,
    StoredSettings settings,
    Store store,
    ILogger<StageRunner> logger
) : BackgroundService
{
    /// <summary>Bounds the results that wait in memory when the database commits more slowly than they come.</summary>
    private const int MaxUncommitted = 300;

    /// <summary>The least time between two sweeps, so that a stream of wake-ups cannot make the loop spin.</summary>
    private static readonly TimeSpan Breather = TimeSpan.FromMilliseconds(10);

    /// <summary>By name. Of two stages with one name, the one registered last is used.</summary>
    private readonly Dictionary<string, IStage> _stages = stages
        .Where(stage => options.StagesToRun().Contains(stage.Name))
        .GroupBy(stage => stage.Name)
        .ToDictionary(group => group.Key, group => group.Last());

    private readonly Debounce _debounce = new(
        TimeSpan.FromSeconds(options.QuietSeconds),
        TimeSpan.FromSeconds(options.UrgentWaitSeconds),
        TimeSpan.FromSeconds(options.MaxWaitSeconds)
    );

    /// <summary>Every lease that this worker holds, until it is committed or given back.</summary>
    private readonly List<HeldLease> _held = [];

    private long _settingsReadAt;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var nextSweep = store.Now.AddSeconds(options.SweepSeconds);
            try
            {
                var nextReadyAt = await TakeAndStartAsync(stoppingToken);
                nextSweep = nextReadyAt < nextSweep ? nextReadyAt.Value : nextSweep;
            }
            catch (Exception fault)
            {
                if (!stoppingToken.IsCancellationRequested)
                {
                    logger.LoopFailed(fault, "Looking for due work");
                }
            }

            await Task.Delay(Breather, CancellationToken.None);

            var seconds = Math.Clamp((nextSweep - store.Now).TotalSeconds, 0, options.SweepSeconds);
            await wakeUps.WaitAsync(TimeSpan.FromSeconds(seconds), stoppingToken);
        }

        await Task.WhenAll(_held.Select(held => held.Task));
    }

    /// <summary>Returns when time alone may make more work ready.</summary>
    private async Task<DateTime?> TakeAndStartAsync(CancellationToken stopping)
    {
        _held.RemoveAll(held => held.Task.IsCompleted);

        var duration = TimeSpan.FromSeconds(options.LeaseSeconds);
        var taken = await leases.TakeAsync(Wants(duration), CanRun, _debounce, duration, stopping);
        slots.HasBacklog = taken.HasLeftSome;

        // Pages and what-ifs go by the settings too, so a worker with nothing to run still follows them.
        if (taken.Leases.Count > 0 || store.Clock.GetElapsedTime(_settingsReadAt).TotalSeconds >= options.SweepSeconds)
        {
            await settings.FollowAsync(stopping);
            _settingsReadAt = store.Clock.GetTimestamp();
        }
        foreach (var lease in taken.Leases)
        {
            var slot = slots.Join(lease);
            var task = Task.Run(() => executor.RunAsync(_stages[lease.Stage], slot, stopping), CancellationToken.None);
            _held.Add(new HeldLease(lease, store.Now, task));

            // The item may have been requested again meanwhile.
            _ = task.ContinueWith(_ => wakeUps.Receive(), TaskScheduler.Default);
        }

        return taken.NextReadyAt;
    }

    private WantedWork[] Wants(TimeSpan duration)
    {
        var mayHaveLapsed = _held
            .Where(held => held.TakenAt + duration <= store.Now)
            .Select(held => held.Lease)
            .ToList();
        string[] computing = [.. _stages.Keys.Where(stage => stage != Stages.Publish)];
        var routineRoom = Math.Min(slots.RoomFor(isUrgent: false), MaxUncommitted - _held.Count);

        // Publishing needs no core, so every destination is served, whatever its urgency.
        WantedWork[] wants =
        [
            new([Stages.Publish], IsUrgent: true, int.MaxValue),
            new([Stages.Publish], IsUrgent: false, int.MaxValue),
            new(computing, IsUrgent: true, slots.RoomFor(isUrgent: true)),
            new(computing, IsUrgent: false, routineRoom),
        ];
        return Array.ConvertAll(wants, wanted => wanted with { Except = mayHaveLapsed });
    }

    private bool CanRun(WorkItem item) => _stages[item.Stage].Handles(item.Key);

    /// <summary>A lease, and the task that ends with it.</summary>
    private sealed record HeldLease(Lease Lease, DateTime TakenAt, Task Task);
}
