using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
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
    private static readonly TimeSpan Breather = TimeSpan.FromMilliseconds(20);
    private readonly Dictionary<string, IStage> _stages = stages
        .Where(stage => options.StagesToRun().Contains(stage.Name))
        .GroupBy(stage => stage.Name)
        .ToDictionary(group => group.Key, group => group.Last());
    private readonly Admission _admission = new(options, Environment.ProcessorCount);
    private readonly List<(Claim Claim, DateTime Started, Task Task, CancellationTokenSource Stop)> _running = [];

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
        foreach (var ended in _running.FindAll(run => run.Task.IsCompleted))
        {
            _running.Remove(ended);
            ended.Stop.Dispose();
        }

        var pending = (await claims.PendingAsync(stopping)).Where(item =>
            _stages.TryGetValue(item.Stage, out var stage) && stage.Handles(item.Key)
        );
        foreach (var item in Admission.InTurn(pending))
        {
            foreach (var overtaken in _running.Where(run => Admission.Overtakes(item, run.Claim)))
            {
                await overtaken.Stop.CancelAsync();
            }

            var untilReady = _admission.ReadyAt(item) - store.Now;
            if (untilReady > TimeSpan.Zero)
            {
                wait = untilReady < wait ? untilReady : wait;
            }

            if (
                untilReady > TimeSpan.Zero
                || !_admission.HasRoomFor(item, _running.ConvertAll(run => (run.Claim, run.Started)), store.Now)
            )
            {
                continue;
            }

            if (await claims.TryClaimAsync(item, TimeSpan.FromSeconds(options.LeaseSeconds), stopping) is not { } claim)
            {
                continue;
            }

            var stop = CancellationTokenSource.CreateLinkedTokenSource(stopping);
            var run = Task.Run(
                () => executor.RunAsync(_stages[claim.Stage], claim, stop.Token),
                CancellationToken.None
            );
            _running.Add((claim, store.Now, run, stop));
            _ = run.ContinueWith(_ => wakeUps.Receive(), TaskScheduler.Default);
        }

        return wait;
    }
}
