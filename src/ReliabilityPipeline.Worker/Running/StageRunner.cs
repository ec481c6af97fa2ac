using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.Worker.Running;

/// <summary>Finds due work in the database and starts it. Wake-ups only shorten the wait for the next sweep.</summary>
internal sealed class StageRunner(
    IEnumerable<IStage> stages,
    WorkClaims claims,
    StageExecutor executor,
    WakeUps wakeUps,
    PipelineOptions options,
    Store store,
    ILogger<StageRunner> logger
) : BackgroundService
{
    /// <summary>The least time between two sweeps, so that a stream of wake-ups cannot make the loop spin.</summary>
    private static readonly TimeSpan Breather = TimeSpan.FromMilliseconds(20);

    /// <summary>By name. Of two stages with one name, the one registered last is used.</summary>
    private readonly Dictionary<string, IStage> _stages = stages
        .Where(stage => options.StagesToRun().Contains(stage.Name))
        .GroupBy(stage => stage.Name)
        .ToDictionary(group => group.Key, group => group.Last());

    private readonly Admission _admission = new(options, Environment.ProcessorCount);
    private readonly List<Run> _running = [];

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
                if (!stoppingToken.IsCancellationRequested)
                {
                    logger.LoopFailed(fault, "Looking for due work");
                }
            }

            await Task.Delay(Breather, CancellationToken.None);
            await wakeUps.WaitAsync(wait, stoppingToken);
        }

        await Task.WhenAll(_running.Select(run => run.Task));
    }

    /// <summary>Returns how long there is nothing more to start.</summary>
    private async Task<TimeSpan> StartDueWorkAsync(TimeSpan wait, CancellationToken stopping)
    {
        ForgetEndedRuns();

        var pending = await claims.PendingAsync(stopping);
        foreach (var item in Admission.InTurn(pending.Where(CanWorkOn)))
        {
            await StopRunsOvertakenByAsync(item);

            var untilReady = _admission.ReadyAt(item) - store.Now;
            if (untilReady <= TimeSpan.Zero)
            {
                await TryStartAsync(item, stopping);
            }
            else if (untilReady < wait)
            {
                wait = untilReady;
            }
        }

        return wait;
    }

    private void ForgetEndedRuns()
    {
        foreach (var ended in _running.FindAll(run => run.Task.IsCompleted))
        {
            _running.Remove(ended);
            ended.Stop.Dispose();
        }
    }

    private bool CanWorkOn(WorkItem item) => _stages.TryGetValue(item.Stage, out var stage) && stage.Handles(item.Key);

    private async Task StopRunsOvertakenByAsync(WorkItem item)
    {
        foreach (var overtaken in _running.Where(run => Admission.Overtakes(item, run.Claim)))
        {
            await overtaken.Stop.CancelAsync();
        }
    }

    /// <summary>Starts the work, unless this worker has no room for it or another claims it first.</summary>
    private async Task TryStartAsync(WorkItem item, CancellationToken stopping)
    {
        var running = _running.ConvertAll(run => (run.Claim, run.Started));
        if (!_admission.HasRoomFor(item, running, store.Now))
        {
            return;
        }

        var claim = await claims.TryClaimAsync(item, TimeSpan.FromSeconds(options.LeaseSeconds), stopping);
        if (claim is null)
        {
            return;
        }

        var stop = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var task = Task.Run(() => executor.RunAsync(_stages[claim.Stage], claim, stop.Token), CancellationToken.None);
        _running.Add(new Run(claim, store.Now, task, stop));

        // The end of a run makes room for another.
        _ = task.ContinueWith(_ => wakeUps.Receive(), TaskScheduler.Default);
    }

    /// <summary>A run under way, and the means to stop it.</summary>
    private sealed record Run(Claim Claim, DateTime Started, Task Task, CancellationTokenSource Stop);
}
