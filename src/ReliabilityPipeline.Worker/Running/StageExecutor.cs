using System.Diagnostics;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Publishing;

namespace ReliabilityPipeline.Worker.Running;

/// <summary>Runs one claim: keeps its lease alive, and commits its outcome or records its failure.</summary>
internal sealed class StageExecutor(
    WorkClaims claims,
    Store store,
    AlertBook alerts,
    Outbox outbox,
    WakeUps wakeUps,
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

    public async Task RunAsync(IStage stage, Claim claim, CancellationToken stopping)
    {
        using var activity = Telemetry.Traces.StartActivity(claim.Stage, ActivityKind.Consumer, claim.TraceParent);
        activity?.SetTag("relpipe.key", claim.Key);

        using var running = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        running.CancelAfter(TimeSpan.FromSeconds(options.StageTimeoutSeconds));

        var started = Stopwatch.GetTimestamp();
        var renewals = KeepLeaseAsync(claim, running);
        var result = "failed";
        try
        {
            var outcome = await stage.RunAsync(claim, running.Token);
            var isCommitted = await CommitAndWakeAsync(claim, outcome, stopping);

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

        await running.CancelAsync();
        await renewals;
        telemetry.StageRan(claim.Stage, result, Stopwatch.GetElapsedTime(started));
    }

    /// <summary>Commits the outcome and wakes the stages that follow. False if the claim was lost.</summary>
    private async Task<bool> CommitAndWakeAsync(Claim claim, Outcome outcome, CancellationToken cancellation)
    {
        var eventsAdded = 0;
        var isCommitted = await claims.CompleteAsync(
            claim,
            outcome.RevisitAt,
            async db =>
            {
                eventsAdded = await SaveAsync(db, claim, outcome, cancellation);
            },
            cancellation
        );

        foreach (var next in outcome.Next)
        {
            wakeUps.Send(next.Stage);
        }

        if (eventsAdded > 0)
        {
            wakeUps.Send(Stages.Publish);
        }

        return isCommitted;
    }

    /// <summary>Returns the number of events that it added to the outbox.</summary>
    private async Task<int> SaveAsync(
        PipelineDbContext db,
        Claim claim,
        Outcome outcome,
        CancellationToken cancellation
    )
    {
        foreach (var result in outcome.Results)
        {
            await AddOrReplaceAsync(db, result, cancellation);
        }

        // The next stage keeps this one's place in the queue.
        foreach (var next in outcome.Next)
        {
            await db.RequestAsync(next.Stage, next.Key, claim.DueSince, cancellation, claim.IsUrgent, claim.Trigger);
        }

        // A copy, because alerts add to it and the transaction may be run again.
        var events = outcome.Events.ToList();
        if (outcome.Alerts is not null)
        {
            var heldUntil = await alerts.ReconcileAsync(db, outcome.Alerts, events, cancellation);
            if (heldUntil is not null)
            {
                await RunAgainAsync(db, claim, heldUntil.Value, cancellation);
            }
        }

        await outbox.AddAsync(db, events, cancellation);
        return events.Count;
    }

    private static async Task AddOrReplaceAsync(
        PipelineDbContext db,
        StoredResult result,
        CancellationToken cancellation
    )
    {
        var sameVersion = db.Results.Where(old =>
            old.Kind == result.Kind && old.Subject == result.Subject && old.Version == result.Version
        );
        await sameVersion.ExecuteDeleteAsync(cancellation);
        db.Results.Add(result);
    }

    private async Task RunAgainAsync(
        PipelineDbContext db,
        Claim claim,
        DateTime notBefore,
        CancellationToken cancellation
    )
    {
        await db.RequestAsync(claim.Stage, claim.Key, store.Now, cancellation, isUrgent: false);

        var work = db.Work.Where(item => item.Stage == claim.Stage && item.Key == claim.Key);
        await work.ExecuteUpdateAsync(set => set.SetProperty(item => item.HeldUntil, notBefore), cancellation);
    }

    /// <summary>Logs the failure, and gives the work back to be tried again after a pause.</summary>
    private async Task FailAsync(Claim claim, Exception fault)
    {
        var pause = PauseAfter(fault, claim);

        // PostgreSQL cannot store a NUL in text.
        var error =
            fault is OperationCanceledException
                ? $"it ran past its lease or the limit of {options.StageTimeoutSeconds} s"
                : fault.Message.Replace('\0', '?');

        var needsStackTrace = fault is not (RetryLaterException or OperationCanceledException);
        logger.StageFailed(needsStackTrace ? fault : null, claim.Stage, claim.Key, error, pause.TotalSeconds);

        await GiveBackAsync(claim, pause, error);
    }

    private static TimeSpan PauseAfter(Exception fault, Claim claim)
    {
        if (fault is RetryLaterException retry)
        {
            return retry.Delay;
        }

        var longestSeconds = claim.Stage == Stages.Publish ? LongestPublishPauseSeconds : LongestPauseSeconds;
        var doubledSeconds = Math.Pow(2, claim.Failures);
        return TimeSpan.FromSeconds(Math.Min(longestSeconds, doubledSeconds));
    }

    private async Task GiveBackAsync(Claim claim, TimeSpan pause, string? error)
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
    private async Task KeepLeaseAsync(Claim claim, CancellationTokenSource running)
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
