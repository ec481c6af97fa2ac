using System.Diagnostics;
using Microsoft.Extensions.Logging;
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
    RightOfWay rightOfWay,
    Telemetry telemetry,
    PipelineOptions options,
    ILogger<StageExecutor> logger
)
{
    public async Task RunAsync(IStage stage, Claim claim, CancellationToken stopping)
    {
        using var activity = Telemetry
            .Traces.StartActivity(claim.Stage, ActivityKind.Consumer, claim.TraceParent)
            ?.SetTag("relpipe.key", claim.Key);
        using var running = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        running.CancelAfter(TimeSpan.FromSeconds(options.StageTimeoutSeconds));
        var (started, result) = (Stopwatch.GetTimestamp(), "failed");
        var lease = KeepLeaseAsync(claim, running);
        try
        {
            var outcome = await rightOfWay.RunAsync(claim, () => stage.RunAsync(claim, running.Token));
            var announces = false;
            result = await claims.CompleteAsync(
                claim,
                outcome.RevisitAt,
                async db => announces = await CommitAsync(db, claim, outcome, stopping),
                stopping
            )
                ? "done"
                : "superseded";
            foreach (var next in outcome.Next.Select(next => next.Stage).Concat(announces ? [Stages.Publish] : []))
            {
                wakeUps.Send(next);
            }

            logger.StageFinished(claim.Stage, claim.Key, result);
        }
        catch (Exception fault)
        {
            result = stopping.IsCancellationRequested ? "stopped" : result;
            activity?.SetStatus(ActivityStatusCode.Error, fault.GetType().Name);
            await GiveBackAsync(claim, stopping.IsCancellationRequested ? null : fault);
        }

        await running.CancelAsync();
        await lease;
        telemetry.StageRan(claim.Stage, result, Stopwatch.GetElapsedTime(started));
    }

    /// <summary>Returns whether any event was added.</summary>
    private async Task<bool> CommitAsync(
        PipelineDbContext db,
        Claim claim,
        Outcome outcome,
        CancellationToken cancellation
    )
    {
        foreach (var result in outcome.Results)
        {
            await db
                .Results.Where(old =>
                    old.Kind == result.Kind && old.Subject == result.Subject && old.Version == result.Version
                )
                .ExecuteDeleteAsync(cancellation);
            db.Results.Add(result);
        }

        // The next stage keeps this one's place in the queue.
        foreach (var (stage, key) in outcome.Next)
        {
            await db.RequestAsync(stage, key, claim.DueSince, cancellation, claim.IsUrgent, claim.Trigger);
        }

        var events = outcome.Events.ToList();
        if (
            outcome.Alerts is var (component, asOf, conditions)
            && await alerts.ReconcileAsync(db, component, asOf, conditions, events, cancellation) is { } postponedUntil
        )
        {
            await db.RequestAsync(claim.Stage, claim.Key, store.Now, cancellation, isUrgent: false);
            await db
                .Work.Where(item => item.Stage == claim.Stage && item.Key == claim.Key)
                .ExecuteUpdateAsync(set => set.SetProperty(item => item.HeldUntil, postponedUntil), cancellation);
        }

        await outbox.AddAsync(db, events, cancellation);
        return events.Count > 0;
    }

    private async Task GiveBackAsync(Claim claim, Exception? fault)
    {
        var pause = fault is null
            ? TimeSpan.Zero
            : (fault as RetryLaterException)?.Delay
                ?? TimeSpan.FromSeconds(
                    Math.Min(claim.Stage == Stages.Publish ? 30 : 300, Math.Pow(2, claim.Failures))
                );
        var error =
            fault is OperationCanceledException
                ? $"it ran past its lease or the limit of {options.StageTimeoutSeconds} s"
                : fault?.Message.Replace('\0', '?');
        if (fault is not null)
        {
            logger.StageFailed(
                fault is RetryLaterException or OperationCanceledException ? null : fault,
                claim.Stage,
                claim.Key,
                error,
                pause.TotalSeconds
            );
        }

        try
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(3));
            await claims.ReleaseAsync(claim, pause, error, patience.Token);
        }
        catch (Exception unreachable)
        {
            // The lease runs out by itself.
            logger.LoopFailed(unreachable, "Giving work back");
        }
    }

    private async Task KeepLeaseAsync(Claim claim, CancellationTokenSource running)
    {
        var lease = TimeSpan.FromSeconds(options.LeaseSeconds);
        try
        {
            do
            {
                await Task.Delay(lease / 4, running.Token);
            } while (await claims.RenewAsync(claim, lease, running.Token));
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
