using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.Worker.Running;

/// <summary>Finds due work in the database and starts it. Wake-ups only shorten the wait for the next sweep.</summary>
internal sealed class StageRunner(IEnumerable<IStage> stages, WorkClaims claims, StageExecutor executor, WakeUps wakeUps, PipelineOptions options, Store store, ILogger<StageRunner> logger) : BackgroundService
{
    private const int MaxRunsPerStage = 8, AmpleMemory = 600 << 20;

    /// <summary>A run this old no longer counts against the others, so one slow component cannot hold them up.</summary>
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan Breather = TimeSpan.FromMilliseconds(20);
    private readonly Dictionary<string, IStage> _stages = stages.Where(stage => options.StagesToRun().Contains(stage.Name)).GroupBy(stage => stage.Name).ToDictionary(group => group.Key, group => group.Last());
    private readonly List<(Claim Claim, DateTime Started, Task Task)> _running = [];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var wait = TimeSpan.FromSeconds(options.SweepSeconds);
            try
            {
                wait = await StartDueWorkAsync(wait, stoppingToken);
            }
            catch (Exception fault)
            {
                if (!stoppingToken.IsCancellationRequested) logger.LoopFailed(fault, "Looking for due work");
            }

            await Task.Delay(Breather, CancellationToken.None);
            await wakeUps.WaitAsync(wait, stoppingToken);
        }

        await Task.WhenAll(_running.Select(run => run.Task));
    }

    /// <summary>Returns how long there is nothing more to start.</summary>
    private async Task<TimeSpan> StartDueWorkAsync(TimeSpan wait, CancellationToken stopping)
    {
        _running.RemoveAll(run => run.Task.IsCompleted);
        var pending = (await claims.PendingAsync(stopping)).Where(item => _stages.TryGetValue(item.Stage, out var stage) && stage.Handles(item.Key));

        // Urgent work goes first, unless other work has waited twice as long as it should.
        var overdue = store.Now.AddSeconds(-2 * options.MaxWaitSeconds);
        foreach (var item in pending.OrderByDescending(item => item.WaitingSince < overdue).ThenByDescending(item => item.IsUrgent).ThenBy(item => item.WaitingSince))
        {
            var untilReady = ReadyAt(item) - store.Now;
            if (untilReady > TimeSpan.Zero) wait = untilReady < wait ? untilReady : wait;
            if (untilReady > TimeSpan.Zero || !HasRoomFor(item) || await claims.TryClaimAsync(item, TimeSpan.FromSeconds(options.LeaseSeconds), stopping) is not { } claim) continue;
            var run = Task.Run(() => executor.RunAsync(_stages[claim.Stage], claim, stopping), CancellationToken.None);
            _running.Add((claim, store.Now, run));
            _ = run.ContinueWith(_ => wakeUps.Receive(), TaskScheduler.Default);
        }

        return wait;
    }

    /// <summary>Work fed by records waits for a lull, so that a burst coalesces, but not for ever, so that a stream cannot starve it.</summary>
    private DateTime ReadyAt(WorkItem item)
    {
        var ready = item.Requested <= item.Completed ? item.RevisitAt!.Value
            : item is { Stage: Stages.Refit or Stages.Monitor, WaitingSince: { } since }
                ? new[] { item.LastRequestAt.AddSeconds(options.QuietSeconds), since.AddSeconds(item.IsUrgent ? options.UrgentWaitSeconds : options.MaxWaitSeconds) }.Min()
                : DateTime.UnixEpoch;
        return item.HeldUntil > ready ? item.HeldUntil.Value : ready;
    }

    /// <summary>A fit uses every core, so more than a couple at once only delays them all, and keeps work from other workers.</summary>
    private bool HasRoomFor(WorkItem item)
    {
        var runs = _running.Where(run => run.Claim.Stage == item.Stage && !run.Task.IsCompleted).ToList();
        if (runs.Exists(run => run.Claim.Key == item.Key)) return false;

        // Where every run is slow, because the fleet is large, more of them would only take memory.
        var (most, patience) = (GC.GetTotalMemory(forceFullCollection: false) < AmpleMemory ? MaxRunsPerStage : 2, Slow * runs.Count * runs.Count);
        return item.Stage == Stages.Publish || (runs.Count < most && runs.Count(run => store.Now - run.Started < patience) < (item.IsUrgent ? 2 : 1));
    }
}
