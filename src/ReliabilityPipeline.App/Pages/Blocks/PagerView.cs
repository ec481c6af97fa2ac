using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;

namespace ReliabilityPipeline.App.Pages.Blocks;

/// <summary>Where a page stands in a long list, and the addresses of the neighbours that it has.</summary>
public sealed record PagerView(string Position, string? Previous, string? Next)
{
    /// <summary>Null if the whole list is on the page.</summary>
    /// <param name="addressAt">The address of the page that starts at an offset.</param>
    internal static PagerView? Of<T>(Page<T> page, int offset, int limit, Func<int, string> addressAt)
    {
        if (page.Items.Count == page.Total)
        {
            return null;
        }

        var range = $"{Figures.Number(offset + 1)} to {Figures.Number(offset + page.Items.Count)}";
        return new PagerView(
            $"{range} of {Figures.Number(page.Total)}",
            Previous: offset > 0 ? addressAt(Math.Max(0, offset - limit)) : null,
            Next: page.NextOffset is { } next ? addressAt(next) : null
        );
    }

    /// <summary>A list can shrink while it is open, so an offset past its end stands for its last page.</summary>
    internal static int Within(int offset, int limit, int total) =>
        offset < total ? offset : Math.Max(0, total - 1) / limit * limit;
}
