using System.Text.Json;

namespace ReliabilityPipeline.Contracts.Events;

/// <summary>How urgently an alert needs a person.</summary>
public enum Severity
{
    /// <summary>Worth knowing, such as a failure rate that has fallen.</summary>
    Info,

    /// <summary>Worth looking into, such as a failure rate that has risen.</summary>
    Warning,

    /// <summary>Needs action, such as a stock-out that is more likely than not.</summary>
    Critical,
}

/// <summary>Sent as <c>alert.raised</c> and, with the same <see cref="AlertId"/>, as <c>alert.cleared</c>.</summary>
public sealed record AlertEvent : PipelineEvent
{
    /// <summary>The component of alerts that concern the whole fleet or the feed.</summary>
    public const string FleetComponent = "(fleet)";

    /// <summary>The same in every event about one alert, from its raising to its clearing.</summary>
    public required Guid AlertId { get; init; }

    /// <summary>One of <see cref="AlertKinds"/>.</summary>
    public required string Kind { get; init; }

    /// <summary>How urgently the alert needs a person.</summary>
    public required Severity Severity { get; init; }

    /// <summary>What happened, in a sentence for a person.</summary>
    public required string Message { get; init; }

    /// <summary>The figures behind the sentence; they differ by kind.</summary>
    public required JsonElement Evidence { get; init; }

    /// <summary>When the alert was raised, in UTC, by the pipeline's clock and not in data time.</summary>
    public required DateTime RaisedAt { get; init; }

    /// <summary>When the alert was cleared, in UTC; null while it is open.</summary>
    public DateTime? ClearedAt { get; init; }
}
