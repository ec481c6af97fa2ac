using ReliabilityPipeline.App.Queries;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>Sentences that sum up any number of components.</summary>
internal static class CatalogueWords
{
    /// <summary>More orders do not read as a sentence, and are only counted.</summary>
    private const int MostOrdersNamed = 5;

    public static string WhatToOrder(IReadOnlyList<StockLine> lines)
    {
        if (lines.All(line => line.Level.OrderQuantity is null))
        {
            return "No stock counts yet, so these are the levels to hold.";
        }

        var orders = StockLine.ByUrgency(lines.Where(line => line.NeedsOrder));
        return orders.Count switch
        {
            0 => "Nothing needs ordering.",
            > MostOrdersNamed =>
                $"{Figures.Number(orders.Count)} of {Figures.Number(lines.Count)} components need an order.",
            _ => $"Order {string.Join(", ", orders.Select(Order))}.",
        };
    }

    /// <summary>Such as "31 active alerts: 30 stock-out-risk, 1 no-fit."</summary>
    public static string ActiveAlerts(IReadOnlyList<AlertCount> kinds)
    {
        var total = Figures.Counted(kinds.Sum(kind => kind.Count), "active alert");
        var counts = kinds.Select(kind => $"{Figures.Number(kind.Count)} {kind.Name}");
        return $"{total}: {string.Join(", ", counts)}.";
    }

    private static string Order(StockLine line) =>
        $"{Figures.Number(line.Level.OrderQuantity)} × {line.Level.Component}";
}
