namespace ReliabilityPipeline.Contracts.Events;

/// <summary>Delivery is at least once: drop an event whose <see cref="EventId"/> was seen, or whose version is not newer.</summary>
public abstract record PipelineEvent
{
    public required Guid EventId { get; init; }

    [System.Text.Json.Serialization.JsonPropertyOrder(-1)]
    public required string Component { get; init; }

    /// <summary>Rises for each component and kind of event.</summary>
    public required int Version { get; init; }

    /// <summary>The newest trusted event time in the data; null when no record has one.</summary>
    public required DateTime? AsOf { get; init; }
}
