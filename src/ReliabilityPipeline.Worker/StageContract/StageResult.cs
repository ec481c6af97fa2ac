using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Histories;

namespace ReliabilityPipeline.Worker.StageContract;

/// <summary>Everything that a run asks to have saved.</summary>
/// <remarks>
/// The results, their events, the changes to alerts and the next work commit with the completion of the lease, or none
/// of them does. No event therefore announces a result that is not stored, and no stored result lacks the work that
/// follows from it. Even an empty result completes its work.
/// </remarks>
internal sealed class StageResult
{
    /// <summary>The result of a run that has nothing to save.</summary>
    public static StageResult Nothing => new();

    /// <summary>Added, or replacing the version of the same number.</summary>
    public List<StoredResult> Results { get; } = [];

    public List<OutgoingEvent> Events { get; } = [];

    /// <summary>A change to a table of the stage's own.</summary>
    public PendingWrite? Write { get; init; }

    /// <summary>The work that this run makes due, which inherits its urgency and its place in the queue.</summary>
    public List<NextWork> Next { get; } = [];

    /// <summary>The component's open alerts are brought in line with this. Null leaves them as they are.</summary>
    public AlertAssessment? Alerts { get; set; }

    /// <summary>When the passing of time will change the result.</summary>
    public DateTime? RevisitAt { get; set; }
}

/// <summary>An event to publish, and the key by which subscribers choose it.</summary>
internal sealed record OutgoingEvent(string RoutingKey, PipelineEvent Event);

/// <summary>A stage that is to run, and the key, usually a component, that it is to run on.</summary>
internal sealed record NextWork(string Stage, string Key);

/// <summary>Everything that is wrong with a component at present.</summary>
internal sealed record AlertAssessment(string Component, DateTime? AsOf, IReadOnlyList<AlertCondition> Conditions)
{
    /// <summary>Turns the spares that a condition concerns into money.</summary>
    public double? UnitCost { get; init; }
}
