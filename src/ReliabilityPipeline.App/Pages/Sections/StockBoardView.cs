using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Worker.Alerting;

namespace ReliabilityPipeline.App.Pages.Sections;

/// <summary>What to order across components. Those most at risk come first.</summary>
public sealed record StockBoardView(string Headline, IReadOnlyList<StockRowView> Rows, bool HasStockCounts)
{
    /// <summary>More orders do not read as a sentence, and are only counted.</summary>
    private const int MostOrdersNamed = 5;

    /// <param name="withLinks">Each name leads to its component's page.</param>
    internal static StockBoardView Of(
        IReadOnlyList<StockUpdated> levels,
        IReadOnlyList<AlertView> alerts,
        bool withLinks
    )
    {
        var rows = levels
            .OrderByDescending(RiskIfOrderIsDue)
            .ThenBy(level => level.StockLevel is null)
            .Select(level => StockRowView.Of(level, alerts, withLinks));

        var hasStockCounts = levels.Any(level => level.OnHand is not null);
        return new StockBoardView(WhatToOrder(levels), [.. rows], hasStockCounts);
    }

    private static double? RiskIfOrderIsDue(StockUpdated level) =>
        level.OrderQuantity > 0 ? level.StockOutProbability : 0;

    private static string WhatToOrder(IReadOnlyList<StockUpdated> levels)
    {
        if (levels.All(level => level.OrderQuantity is null))
        {
            return "No stock counts yet, so these are the levels to hold.";
        }

        var orders = levels
            .Where(level => level.OrderQuantity > 0)
            .OrderByDescending(level => level.StockOutProbability)
            .Select(level => $"{Figures.Number(level.OrderQuantity)} × {level.Component}")
            .ToList();

        return orders.Count switch
        {
            0 => "Nothing needs ordering.",
            > MostOrdersNamed => $"{orders.Count} components need an order.",
            _ => $"Order {string.Join(", ", orders)}.",
        };
    }
}

/// <summary>One component on the board.</summary>
public sealed record StockRowView(string Component, string? Link, IReadOnlyList<TagView> Tags, StockView Stock)
{
    internal static StockRowView Of(StockUpdated level, IReadOnlyList<AlertView> alerts, bool withLink)
    {
        var tags = new List<TagView>();

        var ownAlerts = alerts.Count(alert => alert.Component == level.Component);
        if (ownAlerts > 0)
        {
            tags.Add(new TagView(Figures.Counted(ownAlerts, "alert"), "critical"));
        }

        if (level.StockLevel is not null && level.Warnings.Count > 0)
        {
            tags.Add(new TagView("caution", "warning", Tooltip: string.Join(" ", level.Warnings)));
        }

        var link = withLink ? Links.Component(level.Component) : null;
        return new StockRowView(level.Component, link, tags, StockView.Of(level));
    }
}

/// <summary>A small coloured label beside a name.</summary>
public sealed record TagView(string Text, string Style, string? Tooltip = null);
