using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Running;

/// <summary>Claims as much due work as there is room for. Wake-ups only shorten the wait for the next sweep.</summary>
internal sealed class StageRunner(
    IEnumerable<IStage> stages,
    Leases claims,
    RunSlots turns,
    StageExecutor executor,
    WakeUps wakeUps,
    PipelineOptions options,
    StoredSettings settings,
    Store store,
    ILogger<StageRunner> logger
) : BackgroundService
{
    /// <summary>Bounds the outcomes that wait in memory when the database commits more slowly than they come.</summary>
    private const int MaxUncommitted = 300;

    /// <summary>The least time between two sweeps, so that a stream of wake-ups cannot make the loop spin.</summary>
    private static readonly TimeSpan Breather = TimeSpan.FromMilliseconds(10);

    /// <summary>By name. Of two stages with one name, the one registered last is used.</summary>
    private readonly Dictionary<string, IStage> _stages = stages
        .Where(stage => options.StagesToRun().Contains(stage.Name))
        .GroupBy(stage => stage.Name)
        .ToDictionary(group => group.Key, group => group.Last());

    private readonly Lull _lull = new(
        TimeSpan.FromSeconds(options.QuietSeconds),
        TimeSpan.FromSeconds(options.UrgentWaitSeconds),
        TimeSpan.FromSeconds(options.MaxWaitSeconds)
    );

    /// <summary>Every claim that this worker holds, until it is committed or given back.</summary>
    private readonly List<Run> _runs = [];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var nextSweep = store.Now.AddSeconds(options.SweepSeconds);
            try
            {
                var nextReadyAt = await ClaimAndStartAsync(stoppingToken);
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

        await Task.WhenAll(_runs.Select(run => run.Task));
    }

    /// <summary>Returns when time alone may make more work ready.</summary>
    private async Task<DateTime?> ClaimAndStartAsync(CancellationToken stopping)
    {
        _runs.RemoveAll(run => run.Task.IsCompleted);

        var lease = TimeSpan.FromSeconds(options.LeaseSeconds);
        var claimed = await claims.ClaimAsync(Wants(lease), CanRun, _lull, lease, stopping);
        await settings.FollowAsync(stopping);
        foreach (var claim in claimed.Claims)
        {
            var turn = turns.Join(claim);
            var task = Task.Run(() => executor.RunAsync(_stages[claim.Stage], turn, stopping), CancellationToken.None);
            _runs.Add(new Run(claim, store.Now, task));

            // The item may have been requested again meanwhile.
            _ = task.ContinueWith(_ => wakeUps.Receive(), TaskScheduler.Default);
        }

        return claimed.NextReadyAt;
    }

    private Wanted[] Wants(TimeSpan lease)
    {
        var mayHaveLapsed = _runs.Where(run => run.ClaimedAt + lease <= store.Now).Select(run => run.Claim).ToList();
        string[] computing = [.. _stages.Keys.Where(stage => stage != Stages.Publish)];
        var routineRoom = Math.Min(turns.RoomFor(isUrgent: false), MaxUncommitted - _runs.Count);

        // Publishing needs no core, so every destination is served, whatever its urgency.
        Wanted[] wants =
        [
            new([Stages.Publish], IsUrgent: true, int.MaxValue),
            new([Stages.Publish], IsUrgent: false, int.MaxValue),
            new(computing, IsUrgent: true, turns.RoomFor(isUrgent: true)),
            new(computing, IsUrgent: false, routineRoom),
        ];
        return Array.ConvertAll(wants, wanted => wanted with { Except = mayHaveLapsed });
    }

    private bool CanRun(WorkItem item) => _stages[item.Stage].Handles(item.Key);

    /// <summary>A claim, and the task that ends with it.</summary>
    private sealed record Run(Lease Claim, DateTime ClaimedAt, Task Task);
}
