using System.Text.Json;

namespace ReliabilityPipeline.App.Queries;

/// <summary>A message or row that could not be read, and why.</summary>
/// <param name="Body">The start of it, as text. The route for the bytes gives all of it.</param>
internal sealed record RejectView(long Id, string Reason, string Source, DateTime ReceivedAt, int Size, string Body)
{
    /// <summary>For a row of an imported file.</summary>
    public long? Line { get; init; }
}

/// <summary>An event that a webhook would not take, and why.</summary>
internal sealed record RefusedEventView(string RoutingKey, DateTime CreatedAt, string Reason, JsonElement Event);

/// <summary>An event in the outbox.</summary>
internal sealed record EventView(
    long Sequence,
    string RoutingKey,
    DateTime CreatedAt,
    DateTime? SentAt,
    JsonElement Event
);
