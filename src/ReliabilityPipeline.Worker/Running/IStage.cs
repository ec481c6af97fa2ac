using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Worker.Running;

/// <summary>A step of the pipeline: it loads, calls a pure function, and says what to save.</summary>
public interface IStage
{
    string Name { get; }

    Task<Outcome> RunAsync(Claim claim, CancellationToken cancellation);

    /// <summary>Whether this worker can work on the key.</summary>
    bool Handles(string key) => true;
}

/// <summary>Everything that a run commits, in one transaction, and only if its claim still holds.</summary>
public sealed class Outcome
{
    /// <summary>Added, or replacing the version of the same number.</summary>
    public List<StoredResult> Results { get; } = [];

    public List<(string RoutingKey, PipelineEvent Event)> Events { get; } = [];

    /// <summary>The work that this run makes due, in the order of the stages.</summary>
    public List<(string Stage, string Key)> Next { get; } = [];

    /// <summary>What is wrong with a component now. Its open alerts are brought in line with this.</summary>
    public (
        string Component,
        DateTime? AsOf,
        IReadOnlyList<Fleet.Alerts.AlertCondition> Conditions
    )? Alerts { get; set; }

    /// <summary>When the passing of time will change the result.</summary>
    public DateTime? RevisitAt { get; set; }
}

/// <summary>A failure that says when to try again.</summary>
public sealed class RetryLaterException(string message, TimeSpan delay) : Exception(message)
{
    public TimeSpan Delay => delay;
}
