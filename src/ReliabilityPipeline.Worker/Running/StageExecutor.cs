using System.Diagnostics;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Committing;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Webhooks;

namespace ReliabilityPipeline.Worker.Running;

/// <summary>
/// Runs one claim in its turn: keeps its lease alive, and commits its outcome or records its failure.
/// </summary>
internal sealed class StageExecutor(
    Leases claims,
    RunSlots turns,
    GroupCommit commits,
    Telemetry telemetry,
    PipelineOptions options,
    ILogger<StageExecutor> logger
)
{
    /// <summary>Several renewals fit in a lease, so that a late one does not lose it.</summary>
    private const int RenewalsPerLease = 4;

    /// <summary>The pause after a failure doubles up to this, so that work which keeps failing costs little.</summary>
    private const int LongestPauseSeconds = 300;

    /// <summary>Sending is cheap to try again, and events are waiting for it.</summary>
    private const int LongestPublishPauseSeconds = 30;

    /// <summary>A worker that is stopping must not wait long for a database that is away.</summary>
    private static readonly TimeSpan GiveBackPatience = TimeSpan.FromSeconds(3);

    /// <summary>Work that was claimed ahead and has not started by then is better left to another worker.</summary>
    private static readonly TimeSpan TurnPatience = TimeSpan.FromSeconds(1);

    public async Task RunAsync(IStage stage, Turn turn, CancellationToken stopping)
    {
        var claim = turn.Claim;
        using var running = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var renewals = KeepLeaseAsync(claim, running);

        await turn
            .Started.WaitAsync(TurnPatience, running.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (turn.Started.IsCompleted && !running.IsCancellationRequested)
        {
            running.CancelAfter(TimeSpan.FromSeconds(options.StageTimeoutSeconds));
            await RunAndCommitAsync(stage, turn, running.Token, stopping);
        }
        else
        {
            turns.Leave(turn);
            await GiveBackAsync(claim, TimeSpan.Zero, error: null);
        }

        await running.CancelAsync();
        await renewals;
    }

    private async Task RunAndCommitAsync(IStage stage, Turn turn, CancellationToken running, CancellationToken stopping)
    {
        var claim = turn.Claim;
        using var activity = Telemetry.Traces.StartActivity(claim.Stage, ActivityKind.Consumer, claim.TraceParent);
        activity?.SetTag("relpipe.key", claim.Key);

        var started = Stopwatch.GetTimestamp();
        var result = "failed";
        try
        {
            var outcome = await ComputeAsync(stage, turn, running);
            var run = new FinishedRun(claim, outcome, Activity.Current?.Id);
            var isCommitted = await commits.CommitAsync(run, moreAreComing: turns.HasWaiting, stopping);

            result = isCommitted ? "done" : "superseded";
            logger.StageFinished(claim.Stage, claim.Key, result);
        }
        catch (Exception fault)
        {
            activity?.SetStatus(ActivityStatusCode.Error, fault.GetType().Name);
            if (stopping.IsCancellationRequested)
            {
                result = "stopped";
                await GiveBackAsync(claim, TimeSpan.Zero, error: null);
            }
            else
            {
                await FailAsync(claim, fault);
            }
        }

        telemetry.StageRan(claim.Stage, result, Stopwatch.GetElapsedTime(started));
    }

    /// <summary>The core goes to the next run at once, and does not wait for the commit.</summary>
    private async Task<StageResult> ComputeAsync(IStage stage, Turn turn, CancellationToken cancellation)
    {
        try
        {
            return await stage.RunAsync(turn.Claim, cancellation);
        }
        finally
        {
            turns.Leave(turn);
        }
    }

    /// <summary>Logs the failure, and gives the work back to be tried again after a pause.</summary>
    private async Task FailAsync(Lease claim, Exception fault)
    {
        var pause = PauseAfter(fault, claim);

        // PostgreSQL cannot store a NUL in text.
        var error =
            fault is OperationCanceledException
                ? $"it ran past its lease or the limit of {options.StageTimeoutSeconds} s"
                : fault.Message.Replace('\0', '?');

        var needsStackTrace = fault is not (RetryLaterException or WebhookFailure or OperationCanceledException);
        logger.StageFailed(needsStackTrace ? fault : null, claim.Stage, claim.Key, error, pause.TotalSeconds);

        await GiveBackAsync(claim, pause, error);
    }

    private static TimeSpan PauseAfter(Exception fault, Lease claim)
    {
        if (fault is RetryLaterException retry)
        {
            return retry.Delay;
        }

        var longestSeconds = claim.Stage == Stages.Publish ? LongestPublishPauseSeconds : LongestPauseSeconds;
        var doubledSeconds = Math.Pow(2, claim.Failures);
        return TimeSpan.FromSeconds(Math.Min(longestSeconds, doubledSeconds));
    }

    private async Task GiveBackAsync(Lease claim, TimeSpan pause, string? error)
    {
        try
        {
            using var patience = new CancellationTokenSource(GiveBackPatience);
            await claims.ReleaseAsync(claim, pause, error, patience.Token);
        }
        catch (Exception unreachable)
        {
            // The lease runs out by itself.
            logger.LoopFailed(unreachable, "Giving work back");
        }
    }

    /// <summary>Renews the lease until the run ends, and cancels the run if its claim is lost.</summary>
    private async Task KeepLeaseAsync(Lease claim, CancellationTokenSource running)
    {
        var lease = TimeSpan.FromSeconds(options.LeaseSeconds);
        try
        {
            var holdsClaim = true;
            while (holdsClaim)
            {
                await Task.Delay(lease / RenewalsPerLease, running.Token);
                holdsClaim = await claims.RenewAsync(claim, lease, running.Token);
            }

            await running.CancelAsync();
        }
        catch (Exception fault)
        {
            // Without renewals another worker may take over; the fence keeps that safe.
            if (!running.IsCancellationRequested)
            {
                logger.LoopFailed(fault, "Renewing a lease");
            }
        }
    }
}
