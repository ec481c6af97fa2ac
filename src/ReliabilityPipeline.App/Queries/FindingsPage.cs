using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.App.Queries;

/// <summary>A stretch of the findings.</summary>
/// <param name="Total">Null in a large catalogue or fleet until the last page.</param>
/// <param name="NextOffset">Null on the last page.</param>
internal sealed record FindingsPage(IReadOnlyList<Finding> Items, int? Total, int? NextOffset)
{
    /// <summary>A component's findings take its whole history to derive, so more are not derived for a count.</summary>
    public const int MostComponentsCounted = 50;

    /// <param name="component">Null for all of them. The fleet's own findings are listed either way.</param>
    public static FindingsPage Of(
        FleetSnapshot fleet,
        string? component,
        int offset,
        int limit,
        CancellationToken cancellation
    )
    {
        var countsAll = !fleet.IsSampled && (component is not null || fleet.Components.Count <= MostComponentsCounted);
        var end = (long)offset + limit;

        var items = new List<Finding>();
        var seen = 0;
        foreach (var finding in fleet.AllFindings(component, cancellation))
        {
            if (seen >= end && !countsAll)
            {
                return new FindingsPage(items, Total: null, NextOffset: seen);
            }

            if (seen >= offset && seen < end)
            {
                items.Add(finding);
            }

            seen++;
        }

        return new FindingsPage(items, seen, NextOffset: end < seen ? (int)end : null);
    }
}
