using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;

namespace ReliabilityPipeline.App.Pages.Sections.StockLevels;

/// <summary>What to order, with a row for each of some components.</summary>
/// <remarks>Components' levels enter, and rows leave in the same order.</remarks>
public sealed record StockTableView(IReadOnlyList<ColumnView> Columns, IReadOnlyList<StockRowView> Rows)
{
    /// <summary>A first click sorts names upwards and figures downwards, as the large ones matter most.</summary>
    private static readonly SortableColumn[] AllColumns =
    [
        new("Component", FirstSort: "component", SecondSort: "-component"),
        new("Level to hold", FirstSort: "-hold", SecondSort: "hold"),
        new("Stock-out risk", FirstSort: "-risk", SecondSort: "risk"),
        new("Order", FirstSort: "-order", SecondSort: "order"),
    ];

    public bool HasMeters => Rows.Any(row => row.Stock.Supply is not null);

    /// <summary>The headings sort the table, and each name leads to its component's page.</summary>
    internal static StockTableView ForDashboard(IEnumerable<StockLine> lines, StockQuery query) =>
        new(
            [.. AllColumns.Select(column => Sortable(column, query))],
            [.. lines.Select(line => StockRowView.Of(line, Links.Component(line.Level.Component)))]
        );

    internal static StockTableView ForReport(IEnumerable<StockLine> lines) =>
        new(
            [.. AllColumns.Select(column => new ColumnView(column.Heading))],
            [.. lines.Select(line => StockRowView.Of(line, link: null))]
        );

    private static ColumnView Sortable(SortableColumn column, StockQuery query)
    {
        var nextSort = query.Sort == column.FirstSort ? column.SecondSort : column.FirstSort;
        var link = Links.Overview(query with { Sort = nextSort });

        var isSorted = query.Sort == column.FirstSort || query.Sort == column.SecondSort;
        if (!isSorted)
        {
            return new ColumnView(column.Heading, link);
        }

        return new ColumnView(column.Heading, link, query.Sort!.StartsWith('-') ? "descending" : "ascending");
    }

    private sealed record SortableColumn(string Heading, string FirstSort, string SecondSort);
}

/// <summary>A column's heading.</summary>
/// <param name="Link">Sorts by the column, or turns its order round.</param>
/// <param name="Direction">Its <c>aria-sort</c> attribute. Null unless the table is sorted by it.</param>
public sealed record ColumnView(string Heading, string? Link = null, string? Direction = null);

/// <summary>One component in the table.</summary>
public sealed record StockRowView(string Component, string? Link, IReadOnlyList<TagView> Tags, StockView Stock)
{
    internal static StockRowView Of(StockLine line, string? link)
    {
        var tags = new List<TagView>();
        if (line.Alerts > 0)
        {
            tags.Add(new TagView(Figures.Counted(line.Alerts, "alert"), "critical"));
        }

        if (line.ShortDepots is [var worst, .. var others])
        {
            var more = others.Count == 0 ? "" : $" and {others.Count} more";
            tags.Add(new TagView($"short at {worst}{more}", "warning", Tooltip: string.Join(", ", line.ShortDepots)));
        }

        if (line.NeedsCaution)
        {
            tags.Add(new TagView("caution", "warning", Tooltip: string.Join(" ", line.Level.Warnings)));
        }

        return new StockRowView(line.Level.Component, link, tags, StockView.Of(line.Level));
    }
}

/// <summary>A small coloured label beside a name.</summary>
public sealed record TagView(string Text, string Style, string? Tooltip = null);
