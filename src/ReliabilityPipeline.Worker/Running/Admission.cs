using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Worker.Running;

/// <summary>
/// Decides which due work a worker starts next. A fit uses every core, so runs mostly take turns, which also leaves
/// work for other workers. Urgent work, such as a claim's, has a lane of its own, and routine work gives way to it.
/// </summary>
internal sealed class Admission(PipelineOptions options, int cores)
{
    /// <summary>A run this old stops counting against the others, so one slow component cannot hold them up.</summary>
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(10);

    /// <summary>
    /// The slow runs that may be left behind. Where the fleet is so large that all are slow, this bounds the memory.
    /// </summary>
    private const int MaxSlowRuns = 2;

    /// <summary>Among work that has waited equally long, what is nearest to a stock level goes first.</summary>
    private static readonly string[] Precedence =
    [
        Stages.Publish,
        Stages.Forecast,
        Stages.Drift,
        Stages.Wear,
        Stages.Refit,
        Stages.Systems,
        Stages.Monitor,
    ];

    private readonly int _runsPerLane = Math.Max(1, cores / 4);

    public static IEnumerable<WorkItem> InTurn(IEnumerable<WorkItem> pending) =>
        pending
            .OrderByDescending(item => item.IsUrgent)
            .ThenBy(item => item.WaitingSince ?? item.LastRequestAt)
            .ThenBy(item => Array.IndexOf(Precedence, item.Stage));

    /// <summary>
    /// A routine refit is dropped for an urgent one of the same component, which has newer records. Urgent runs always
    /// finish.
    /// </summary>
    public static bool Overtakes(WorkItem item, Claim running) =>
        item is { Stage: Stages.Refit, IsUrgent: true }
        && running is { Stage: Stages.Refit, IsUrgent: false }
        && running.Key == item.Key;

    /// <summary>
    /// Work fed by records waits for a lull, so that a burst coalesces, but not for ever, so that a stream cannot
    /// starve it.
    /// </summary>
    public DateTime ReadyAt(WorkItem item)
    {
        var ready =
            item.Requested <= item.Completed ? item.RevisitAt!.Value
            : item is { Stage: Stages.Refit or Stages.Monitor, WaitingSince: { } since }
                ? new[]
                {
                    item.LastRequestAt.AddSeconds(options.QuietSeconds),
                    since.AddSeconds(item.IsUrgent ? options.UrgentWaitSeconds : options.MaxWaitSeconds),
                }.Min()
            : DateTime.UnixEpoch;
        return item.HeldUntil > ready ? item.HeldUntil.Value : ready;
    }

    public bool HasRoomFor(WorkItem item, IReadOnlyList<(Claim Claim, DateTime Started)> running, DateTime now)
    {
        if (running.Any(run => run.Claim.Stage == item.Stage && run.Claim.Key == item.Key))
        {
            return false;
        }

        if (item.Stage == Stages.Publish)
        {
            return true;
        }

        var lanes = running
            .Where(run => run.Claim.Stage != Stages.Publish)
            .ToLookup(run => run.Claim.IsUrgent, run => now - run.Started);
        var givesWay =
            !item.IsUrgent
            && lanes[true].Any(age => age < Slow)
            && now - item.WaitingSince < 2 * TimeSpan.FromSeconds(options.MaxWaitSeconds);
        var lane = lanes[item.IsUrgent].ToList();
        return !givesWay
            && (
                lane.Count < _runsPerLane
                || (
                    lane.Count(age => age < Slow) < _runsPerLane
                    && lanes.Sum(other => other.Count()) < _runsPerLane + MaxSlowRuns
                )
            );
    }
}
