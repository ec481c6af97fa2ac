using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Committing;

/// <summary>A run that has yet to commit, and the trace that the work after it continues.</summary>
internal sealed record FinishedRun(Lease Lease, StageResult Result, string? TraceParent);

/// <summary>Commits the results of runs in one transaction, and wakes the stages that follow.</summary>
/// <remarks>
/// <see cref="FinishedRun"/>s enter. Results, alerts, outbox rows and the next work leave together, for those runs
/// whose leases still hold. The wake-ups follow the commit, so a worker that wakes finds the work.
/// </remarks>
internal sealed class StageResultWriter(Leases leases, Store store, AlertWriter alerts, Outbox outbox, WakeUps wakeUps)
{
    /// <summary>Returns the leases that still held. Nothing is saved of the others.</summary>
    public async Task<HashSet<Lease>> CommitAsync(List<FinishedRun> runs, CancellationToken cancellation)
    {
        var eventsAdded = 0;
        var committed = await leases.CompleteAsync(
            runs.ConvertAll(run => new Completion(run.Lease, run.Result.RevisitAt)),
            async (db, held) =>
            {
                eventsAdded = await SaveAsync(db, runs.FindAll(run => held.Contains(run.Lease)), cancellation);
            },
            cancellation
        );

        var nextStages = runs.SelectMany(run => run.Result.Next).Select(next => next.Stage);
        foreach (var stage in nextStages.Distinct())
        {
            wakeUps.Send(stage);
        }

        if (eventsAdded > 0)
        {
            wakeUps.Send(Stages.Publish);
        }

        return committed;
    }

    /// <summary>The next stage keeps this one's place in the queue.</summary>
    private static IEnumerable<WorkRequest> RequestsOf(FinishedRun run)
    {
        var lease = run.Lease;
        return run.Result.Next.Select(next => new WorkRequest(
            next.Stage,
            next.Key,
            lease.DueSince,
            lease.IsUrgent,
            lease.Trigger,
            run.TraceParent
        ));
    }

    /// <summary>Returns the number of events that it added to the outbox.</summary>
    private async Task<int> SaveAsync(PipelineDbContext db, List<FinishedRun> runs, CancellationToken cancellation)
    {
        await db.AddOrReplaceAsync([.. runs.SelectMany(run => run.Result.Results)], cancellation);
        await db.RequestEachAsync(runs.SelectMany(RequestsOf).Distinct(), cancellation);

        var events = new List<OutgoingEvent>();
        foreach (var (lease, result, _) in runs)
        {
            events.AddRange(result.Events);
            await (result.Write?.Invoke(db, cancellation) ?? Task.CompletedTask);
            if (result.Alerts is null)
            {
                continue;
            }

            var heldUntil = await alerts.ReconcileAsync(db, result.Alerts, events, cancellation);
            if (heldUntil is not null)
            {
                await RunAgainAsync(db, lease, heldUntil.Value, cancellation);
            }
        }

        await outbox.AddAsync(db, events, cancellation);
        return events.Count;
    }

    private async Task RunAgainAsync(
        PipelineDbContext db,
        Lease lease,
        DateTime notBefore,
        CancellationToken cancellation
    )
    {
        await db.RequestAsync(lease.Stage, lease.Key, store.Now, cancellation, isUrgent: false);

        var work = db.Work.Where(item => item.Stage == lease.Stage && item.Key == lease.Key);
        await work.ExecuteUpdateAsync(set => set.SetProperty(item => item.HeldUntil, notBefore), cancellation);
    }
}
