using System.Text.Json.Serialization;

namespace ReliabilityPipeline.Contracts.Events;

/// <summary>
/// What every event carries. Delivery is at least once: drop an event whose <see cref="EventId"/> was seen, or whose
/// version is not newer.
/// </summary>
public abstract record PipelineEvent
{
    /// <summary>Unique to the event, and the same each time that it is delivered.</summary>
    public required Guid EventId { get; init; }

    /// <summary>The component that the event is about, or <see cref="AlertEvent.FleetComponent"/>.</summary>
    [JsonPropertyOrder(-1)]
    public required string Component { get; init; }

    /// <summary>Rises for each component and kind of event, and may skip.</summary>
    public required int Version { get; init; }

    /// <summary>The newest trusted event time in the data, in UTC; null when no record has one.</summary>
    public required DateTime? AsOf { get; init; }
}
