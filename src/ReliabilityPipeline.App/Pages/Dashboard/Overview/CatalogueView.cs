using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Sections.StockLevels;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;

namespace ReliabilityPipeline.App.Pages.Dashboard.Overview;

/// <summary>One page of the components, with the form that searches and filters them.</summary>
/// <param name="Matches">How many the search and the filter leave. Null if neither is set.</param>
/// <param name="Reset">The address of the plain table. Null if this is it.</param>
public sealed record CatalogueView(
    string Headline,
    string? Search,
    string? Show,
    string? Sort,
    string? Matches,
    string? Reset,
    StockTableView Table,
    PagerView? Pager
)
{
    /// <summary>Keeps the page small, since an open one is fetched again every few seconds.</summary>
    private const int RowsShown = 50;

    public static IReadOnlyList<ChoiceOption> Filters { get; } =
    [new("", "All"), .. StockQuery.Filters.Select(filter => new ChoiceOption(filter.Name, filter.Label))];

    internal static CatalogueView Of(IReadOnlyList<StockLine> lines, StockQuery query, int offset)
    {
        var isSorted = !string.IsNullOrEmpty(query.Sort);
        var isNarrowed = !string.IsNullOrWhiteSpace(query.Search) || !string.IsNullOrEmpty(query.Show);
        var inOrder = isSorted ? query : query with { Sort = StockQuery.Urgency };

        var found = inOrder.Apply(lines);
        var from = PagerView.Within(offset, RowsShown, found.Count);
        var page = found.ToPage(from, RowsShown);

        return new CatalogueView(
            CatalogueWords.WhatToOrder(lines),
            query.Search,
            query.Show,
            isSorted ? query.Sort : null,
            isNarrowed ? $"Found {Figures.Number(found.Count)} of {Figures.Counted(lines.Count, "component")}." : null,
            isNarrowed || isSorted ? Links.Overview(new StockQuery()) : null,
            StockTableView.ForDashboard(page.Items, query),
            PagerView.Of(page, from, RowsShown, start => Links.Overview(query, start))
        );
    }
}
