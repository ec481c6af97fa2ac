using System.Text.Json;
using System.Text.Json.Serialization;

namespace ReliabilityPipeline.App.Hosting;

/// <summary>A stretch of a long list.</summary>
/// <param name="NextOffset">Null on the last page.</param>
[method: JsonConstructor]
internal sealed record Page<T>(IReadOnlyList<T> Items, int Total, int? NextOffset)
{
    public Page(IReadOnlyList<T> items, int total, int offset, int limit)
        : this(items, total, OffsetAfter(offset, limit, total)) { }

    private static int? OffsetAfter(int offset, int limit, int total)
    {
        // In 64 bits, because the offset is the caller's and may be the largest int.
        var hasMore = (long)offset + limit < total;
        return hasMore ? offset + limit : null;
    }
}

/// <summary>Cuts pages from lists that are in memory.</summary>
internal static class Page
{
    public static Page<T> Of<T>(IReadOnlyList<T> all, int offset, int limit) =>
        new([.. all.Skip(offset).Take(limit)], all.Count, offset, limit);
}

/// <summary>Which alerts to list. Null matches any.</summary>
/// <param name="State"><c>open</c>, <c>acknowledged</c>, <c>cleared</c>, or <c>active</c> for the first two.</param>
internal sealed record AlertFilter(string? State = null, string? Component = null, string? Kind = null)
{
    internal static AlertFilter Active { get; } = new("active");
}

/// <summary>The number of active alerts of one kind, or of one component.</summary>
internal sealed record AlertCount(string Name, int Count);

/// <summary>A message or row that could not be read, and why.</summary>
/// <param name="Body">The start of it, as text. The route for the bytes gives all of it.</param>
internal sealed record RejectView(long Id, string Reason, string Source, DateTime ReceivedAt, int Size, string Body);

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
