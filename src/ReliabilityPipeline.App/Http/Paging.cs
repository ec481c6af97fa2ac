using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Http;

// The part of a list that a query asks for. A doc comment here would become part of the OpenAPI document.
internal sealed record Paging(int? Offset, int? Limit)
{
    // These bound the size of an answer.
    private const int DefaultLimit = 100;
    private const int MaxLimit = 1000;

    internal int From
    {
        get
        {
            var offset = Offset ?? 0;
            InvalidInputException.ThrowUnless(offset >= 0, "offset must be 0 or more");
            return offset;
        }
    }

    internal int Count
    {
        get
        {
            var limit = Limit ?? DefaultLimit;
            InvalidInputException.ThrowUnless(limit >= 1, "limit must be 1 or more");
            return Math.Min(limit, MaxLimit);
        }
    }

    // For lists that clients read whole, and that are cut only on request.
    internal Page<T> PageOrAll<T>(IReadOnlyList<T> all)
    {
        var wantsAll = Offset is null && Limit is null;
        return wantsAll ? new Page<T>(all, all.Count, NextOffset: null) : all.ToPage(From, Count);
    }
}
