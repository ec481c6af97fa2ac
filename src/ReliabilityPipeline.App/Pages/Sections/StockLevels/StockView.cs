using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Events;

namespace ReliabilityPipeline.App.Pages.Sections.StockLevels;

/// <summary>What a planner reads of one component: the level to hold, the supply, and what to order.</summary>
public sealed record StockView(string Headline, SupplyView? Supply, OrderView Order)
{
    /// <summary>What is to be done and why, in sentences for the component's own page.</summary>
    public IReadOnlyList<string> Remarks { get; private init; } = [];

    internal static StockView Of(StockUpdated level) =>
        new(InWords(level), SupplyView.Of(level), OrderView.Of(level))
        {
            Remarks =
            [
                .. new[] { level.Reason }.OfType<string>(),
                .. level.Transfers.Select(StockTables.Transfer),
                .. level.Overrides.Select(StockTables.Override),
            ],
        };

    /// <summary>Where there is no level, the last warning says why.</summary>
    private static string InWords(StockUpdated level) =>
        level.StockLevel is null ? level.Warnings[^1] : StockTables.Headline(level);
}

/// <summary>Whether to order, and the class that colours the answer.</summary>
public sealed record OrderView(string Text, string Style)
{
    internal static OrderView Of(StockUpdated level)
    {
        var line = new StockLine(level, Alerts: 0);
        return (level.OrderQuantity, line.ToMove) switch
        {
            (null, _) => new(level.StockLevel is null ? "No level" : "No stock count", "none"),
            (> 0, > 0) => new(
                $"Move {Figures.Number(line.ToMove)}, order {Figures.Number(level.OrderQuantity)}",
                "order"
            ),
            (> 0, _) => new($"Order {Figures.Number(level.OrderQuantity)}", "order"),
            (_, > 0) => new($"Move {Figures.Number(line.ToMove)}", "order"),
            _ when line.IsAtRisk => new(level.OnOrder > 0 ? "Wait for delivery" : "No order", "none"),
            _ => new("✓ Enough", "fine"),
        };
    }
}

/// <summary>Parts on hand and on order against the level to hold, as a bar and in words.</summary>
public sealed record SupplyView(IReadOnlyList<SvgShape> Meter, string Caption)
{
    /// <summary>Of the meter's width of 100. The rest keeps the level's mark from being cut off.</summary>
    private const double LongestBar = 97;

    /// <summary>Null without a level or without a stock count.</summary>
    internal static SupplyView? Of(StockUpdated level)
    {
        if (level is not { StockLevel: { } hold, OnHand: { } onHand, OnOrder: { } onOrder })
        {
            return null;
        }

        return new SupplyView(MeterOf(hold, Math.Max(0, onHand), onOrder), InWords(level));
    }

    private static SvgShape[] MeterOf(int hold, int onHand, int onOrder)
    {
        var mostParts = Math.Max(hold, (long)onHand + onOrder);
        var widthOfPart = LongestBar / Math.Max(1, mostParts);

        return
        [
            Bar("track", start: null, Width(hold)),
            Bar("held", start: null, Width(onHand)),
            Bar("coming", start: Width(onHand), Width(onOrder)),
            new SvgPath("mark", $"M{Width(hold)} 0v16"),
        ];

        string Width(int parts) => $"{parts * widthOfPart:0.##}";
    }

    private static SvgRectangle Bar(string style, string? start, string width) =>
        new(style, start, Y: "3", width, Height: "10");

    private static string InWords(StockUpdated level)
    {
        var words =
            level.OnHand < 0 ? $"{Figures.Number(-level.OnHand)} owed" : $"{Figures.Number(level.OnHand)} on hand";
        if (level.OnOrder > 0)
        {
            words += $", {Figures.Number(level.OnOrder)} on order";
        }

        words += $"; stock-out risk {Figures.Percent(level.StockOutProbability)}";
        if (level.OrderQuantity > 0 && level.StockOutAt is not null)
        {
            words += $", expected {Figures.Date(level.StockOutAt)}";
        }

        return words;
    }
}
