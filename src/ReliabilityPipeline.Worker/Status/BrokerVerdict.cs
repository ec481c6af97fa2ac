using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Consuming;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Status;

/// <summary>
/// Judges from polls of the queue and of this worker's own progress whether records are getting through. It goes by
/// what moves, not by a list of faults, so that it also shows a cause that nobody foresaw.
/// </summary>
internal sealed class BrokerVerdict(BusLinks links, IntakeProgress intake, PipelineOptions options, TimeProvider clock)
{
    private readonly TimeSpan _patience = TimeSpan.FromSeconds(options.StallSeconds);

    /// <summary>Replaced whole, because requests read it while the watch writes.</summary>
    private volatile LastPoll _latest = new(Queue: null, "it has not been asked yet", UntakenSince: null);

    public void Saw(QueueCounts queue)
    {
        var before = _latest;
        var isBeingTaken = queue.OtherHolders > 0 || intake.Read().InHand > 0 || queue.Queued < before.Queue?.Queued;
        var isUntaken = queue.Queued > 0 && !isBeingTaken;

        long? untakenSince = isUntaken ? before.UntakenSince ?? clock.GetTimestamp() : null;
        _latest = new LastPoll(queue, Fault: null, untakenSince);
    }

    /// <summary>Messages that were waiting are taken to be waiting still.</summary>
    public void CouldNotAsk(string cause) => _latest = _latest with { Queue = null, Fault = cause };

    public BrokerStatus Status()
    {
        var latest = _latest;
        var own = intake.Read();
        var untakenFor = latest.UntakenSince is { } since ? clock.GetElapsedTime(since) : TimeSpan.Zero;
        var linkProblem = LinkProblem(latest);

        return new BrokerStatus(
            Up: linkProblem is null,
            latest.Queue?.Queued,
            InHand: own.InHand > 0 || latest.Queue?.OtherHolders > 0,
            StalledSeconds: Math.Max(untakenFor.TotalSeconds, own.StuckFor.TotalSeconds),
            Problem: linkProblem ?? StallProblem(own, untakenFor)
        );
    }

    private string? LinkProblem(LastPoll latest)
    {
        if (latest.Fault is { } fault)
        {
            return $"The broker cannot be asked whether records are waiting: {fault}";
        }

        if (links.ConsumerFault is { } consumerFault)
        {
            return $"This worker is taking no messages from the broker: {consumerFault}";
        }

        return links.UnconfirmedFor > _patience
            ? "The broker confirms nothing that this worker publishes. It may have raised a disk or memory alarm."
            : null;
    }

    private string? StallProblem(IntakeState own, TimeSpan untakenFor)
    {
        if (own.StuckFor > _patience)
        {
            var cause = own.Refusal ?? "the database may be away, read-only, full or locked.";
            return $"Records from the broker are not being stored: {cause}";
        }

        return untakenFor > _patience
            ? "Records wait in the broker, and no worker takes them. Is one running with the role 'ingest'?"
            : null;
    }

    /// <summary>What the last question to the broker gave: its answer, or the fault.</summary>
    private sealed record LastPoll(QueueCounts? Queue, string? Fault, long? UntakenSince);
}
