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
        if (orders.Count > MostOrdersNamed)
        {
            var what = orders.Exists(line => line.ToMove > 0) ? "an order or a transfer" : "an order";
            return $"{Figures.Number(orders.Count)} of {Figures.Number(lines.Count)} components need {what}.";
        }

        string?[] sentences =
        [
            Listing("Order", orders, line => line.Level.OrderQuantity),
            Listing("Move", orders, line => line.ToMove),
        ];
        return orders.Count == 0 ? "Nothing needs ordering." : string.Join(' ', sentences.OfType<string>());
    }

    /// <summary>Such as "31 active alerts: 30 stock-out-risk, 1 no-fit."</summary>
    public static string ActiveAlerts(IReadOnlyList<AlertCount> kinds)
    {
        var total = Figures.Counted(kinds.Sum(kind => kind.Count), "active alert");
        var counts = kinds.Select(kind => $"{Figures.Number(kind.Count)} {kind.Name}");
        return $"{total}: {string.Join(", ", counts)}.";
    }

    /// <summary>Null if no line has a quantity.</summary>
    private static string? Listing(string verb, List<StockLine> lines, Func<StockLine, long?> quantityOf)
    {
        var named = lines
            .Where(line => quantityOf(line) > 0)
            .Select(line => $"{Figures.Number(quantityOf(line))} × {line.Level.Component}")
            .ToList();
        return named.Count == 0 ? null : $"{verb} {string.Join(", ", named)}.";
    }
}
