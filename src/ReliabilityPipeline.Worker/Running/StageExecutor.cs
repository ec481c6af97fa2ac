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
/// Runs one leased item once it has a core: keeps its lease alive, and commits its result or records its failure.
/// </summary>
internal sealed class StageExecutor(
    Leases leases,
    RunSlots slots,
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

    /// <summary>Work that was leased ahead and has not started by then is better left to another worker.</summary>
    private static readonly TimeSpan SlotPatience = TimeSpan.FromSeconds(1);

    public async Task RunAsync(IStage stage, RunSlot slot, CancellationToken stopping)
    {
        var lease = slot.Lease;
        using var running = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var renewals = KeepLeaseAsync(lease, running);

        await slot
            .Started.WaitAsync(SlotPatience, running.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (slot.Started.IsCompleted && !running.IsCancellationRequested)
        {
            running.CancelAfter(TimeSpan.FromSeconds(options.StageTimeoutSeconds));
            await RunAndCommitAsync(stage, slot, running.Token, stopping);
        }
        else
        {
            slots.Leave(slot);
            await GiveBackAsync(lease, TimeSpan.Zero, error: null);
        }

        await running.CancelAsync();
        await renewals;
    }

    private async Task RunAndCommitAsync(
        IStage stage,
        RunSlot slot,
        CancellationToken running,
        CancellationToken stopping
    )
    {
        var lease = slot.Lease;
        using var activity = Telemetry.Traces.StartActivity(lease.Stage, ActivityKind.Consumer, lease.TraceParent);
        activity?.SetTag("relpipe.key", lease.Key);

        var started = Stopwatch.GetTimestamp();
        var ending = "failed";
        try
        {
            var result = await ComputeAsync(stage, slot, running);
            var run = new FinishedRun(lease, result, Activity.Current?.Id);
            var isCommitted = await commits.CommitAsync(run, moreAreComing: slots.HasWaiting, stopping);

            ending = isCommitted ? "done" : "superseded";
            logger.StageFinished(lease.Stage, lease.Key, ending);
        }
        catch (Exception fault)
        {
            activity?.SetStatus(ActivityStatusCode.Error, fault.GetType().Name);
            if (stopping.IsCancellationRequested)
            {
                ending = "stopped";
                await GiveBackAsync(lease, TimeSpan.Zero, error: null);
            }
            else
            {
                await FailAsync(lease, fault);
            }
        }

        telemetry.StageRan(lease.Stage, ending, Stopwatch.GetElapsedTime(started));
    }

    /// <summary>The core goes to the next run at once, and does not wait for the commit.</summary>
    private async Task<StageResult> ComputeAsync(IStage stage, RunSlot slot, CancellationToken cancellation)
    {
        try
        {
            return await stage.RunAsync(slot.Lease, cancellation);
        }
        finally
        {
            slots.Leave(slot);
        }
    }

    /// <summary>Logs the failure, and gives the work back to be tried again after a pause.</summary>
    private async Task FailAsync(Lease lease, Exception fault)
    {
        var pause = PauseAfter(fault, lease);

        // PostgreSQL cannot store a NUL in text.
        var error =
            fault is OperationCanceledException
                ? $"it ran past its lease or the limit of {options.StageTimeoutSeconds} s"
                : fault.Message.Replace('\0', '?');

        var needsStackTrace = fault is not (RetryLaterException or WebhookFailure or OperationCanceledException);
        logger.StageFailed(needsStackTrace ? fault : null, lease.Stage, lease.Key, error, pause.TotalSeconds);

        await GiveBackAsync(lease, pause, error);
    }

    private static TimeSpan PauseAfter(Exception fault, Lease lease)
    {
        if (fault is RetryLaterException retry)
        {
            return retry.Delay;
        }

        var longestSeconds = lease.Stage == Stages.Publish ? LongestPublishPauseSeconds : LongestPauseSeconds;
        var doubledSeconds = Math.Pow(2, lease.Failures);
        return TimeSpan.FromSeconds(Math.Min(longestSeconds, doubledSeconds));
    }

    private async Task GiveBackAsync(Lease lease, TimeSpan pause, string? error)
    {
        try
        {
            using var patience = new CancellationTokenSource(GiveBackPatience);
            await leases.ReleaseAsync(lease, pause, error, patience.Token);
        }
        catch (Exception unreachable)
        {
            // The lease runs out by itself.
            logger.LoopFailed(unreachable, "Giving work back");
        }
    }

    /// <summary>Renews the lease until the run ends, and cancels the run if the lease is lost.</summary>
    private async Task KeepLeaseAsync(Lease lease, CancellationTokenSource running)
    {
        var duration = TimeSpan.FromSeconds(options.LeaseSeconds);
        try
        {
            var isHeld = true;
            while (isHeld)
            {
                await Task.Delay(duration / RenewalsPerLease, running.Token);
                isHeld = await leases.RenewAsync(lease, duration, running.Token);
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
