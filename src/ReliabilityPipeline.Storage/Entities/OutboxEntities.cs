namespace ReliabilityPipeline.Storage.Entities;

/// <summary>An event, committed with its result, on its way to one destination.</summary>
public sealed class OutboxMessage
{
    public long Id { get; set; }

    public required string Destination { get; set; }

    public Guid EventId { get; set; }

    public required string RoutingKey { get; set; }

    public required string Payload { get; set; }

    public DateTime CreatedAt { get; set; }

    public DateTime? SentAt { get; set; }

    /// <summary>Why the destination would not take it. It is then parked: passed over until a retry.</summary>
    public string? Refusal { get; set; }
}

/// <summary>
/// The broker or a webhook. Every process writes events for it, whether or not it can send them. Its address and
/// secrets stay in the workers' settings.
/// </summary>
public sealed class StoredDestination
{
    public required string Name { get; set; }

    /// <summary>The routing keys that a webhook takes, separated by commas. The broker takes them all.</summary>
    public required string Events { get; set; }

    /// <summary>
    /// The processes that can send to it keep moving this ahead. Once it has passed, none is running.
    /// </summary>
    public DateTime? ServedUntil { get; set; }
}
