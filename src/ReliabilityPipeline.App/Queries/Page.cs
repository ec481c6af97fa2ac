using System.Text.Json.Serialization;

namespace ReliabilityPipeline.App.Queries;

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
internal static class PageCutting
{
    public static Page<T> ToPage<T>(this IReadOnlyList<T> all, int offset, int limit) =>
        new([.. all.Skip(offset).Take(limit)], all.Count, offset, limit);
}
