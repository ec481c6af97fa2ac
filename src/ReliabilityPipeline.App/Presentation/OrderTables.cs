using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Worker.Ordering;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>Open orders and placed plans in words and tables, for the terminal and the pages alike.</summary>
internal static class OrderTables
{
    public static string Headline(OpenOrders open)
    {
        var late = open.Items.Count(order => order.State is OrderState.Late or OrderState.GivenUp);
        var partly = open.Items.Count(order => order.Received > 0);
        string?[] counts =
        [
            open.Items.Count == 0 ? "No order is open" : Counted(open.Items.Count, "open order"),
            late > 0 ? $"{Number(late)} late" : null,
            partly > 0 ? $"{Number(partly)} partly received" : null,
        ];

        return $"{string.Join(", ", counts.OfType<string>())}.";
    }

    public static string StateOf(OpenOrder order) =>
        order.State switch
        {
            OrderState.GivenUp => "too late to count on",
            OrderState.Late => order.Received > 0 ? "partly received, late" : "late",
            OrderState.PartlyReceived => "partly received",
            _ => "open",
        };

    /// <summary>Exactly, as a quantity is checked against a delivery note.</summary>
    public static string Quantity(double quantity) => quantity.ToString("#,0.###");

    public static TextTable Open(IEnumerable<OpenOrder> orders) =>
        new TextTable(
            "Open orders",
            ["Part", "To come", "Ordered", "Due", "State", "Supplier", "Deliver to", "Id"],
            orders.Select(order =>
                new[]
                {
                    order.Component,
                    Quantity(order.Quantity),
                    Quantity(order.Ordered),
                    Date(order.DueAt),
                    StateOf(order),
                    order.Supplier ?? None,
                    order.Depot ?? None,
                    order.Id ?? None,
                }
            )
        ).WithoutEmptyColumns();

    public static TextTable InTransit(IEnumerable<OpenOrder> transfers) =>
        new(
            "Between depots",
            ["Part", "Quantity", "From", "To", "Arrives"],
            transfers.Select(move =>
                new[]
                {
                    move.Component,
                    Quantity(move.Quantity),
                    move.From!,
                    move.Depot ?? StockTables.NoDepot,
                    Date(move.DueAt),
                }
            )
        );

    public static TextTable Placed(IEnumerable<PlacedSummary> plans) =>
        new(
            "Placed plans",
            ["Plan", "Placed", "Data as of", "Order lines", "Transfers", "Cost"],
            plans.Select(plan =>
                new[]
                {
                    plan.Id,
                    Date(plan.PlacedAt),
                    Date(plan.AsOf),
                    Number(plan.Orders),
                    Number(plan.Transfers),
                    PlanTables.Money(plan.Cost, plan.Currency),
                }
            )
        );

    public static string Headline(PlacedPlan plan)
    {
        var parts = plan.Orders.DistinctBy(order => order.Record.Component).Count();
        var transfers = plan.Transfers.Count == 0 ? "" : $" and {Counted(plan.Transfers.Count, "transfer")}";
        return $"Plan {plan.Id} is placed: {Counted(parts, "order")} for {PlanTables.Money(plan.Planned.Cost, plan.Currency)}{transfers}.";
    }

    /// <summary>One supplier's purchase order.</summary>
    public static TextTable Lines(IEnumerable<PlacedOrder> lines) =>
        new TextTable(
            $"Order {lines.First().Record.Number}",
            ["Part", "Quantity", "Unit", "Unit price", "Line total", "Deliver to", "Due"],
            lines.Select(line =>
                new[]
                {
                    line.Record.Component,
                    Quantity(line.Record.Quantity),
                    line.Packs ?? line.Unit ?? None,
                    line.Record.UnitCost is { } price ? $"{price:#,0.00##} {line.Record.Currency}".TrimEnd() : None,
                    line.Record.UnitCost is null
                        ? None
                        : PlanTables.Money(line.Record.UnitCost * line.Record.Quantity, line.Record.Currency),
                    line.Record.Depot ?? None,
                    Date(line.Record.DueAt),
                }
            )
        ).WithoutEmptyColumns();

    public static TextTable Moves(PlacedPlan plan) =>
        new(
            "To move",
            ["Part", "Quantity", "From", "To"],
            plan.Transfers.Select(move => new[] { move.Component, Quantity(move.Quantity), move.From, move.To })
        );

    public static string Headline(MoneyReport report)
    {
        var sample = report.Parts < report.EligibleParts ? $" of {Number(report.EligibleParts)}" : "";
        return $"The demand for {Counted(report.Parts, "part")}{sample}, replayed from {Date(report.From)} to {Date(report.Until)}.";
    }

    public static TextTable Policies(MoneyReport report)
    {
        string NameOf(string policy) =>
            policy switch
            {
                MoneyBacktest.Current => "Your minimum and maximum",
                MoneyBacktest.Ours when report.Aim.IsSet => "Our plans, with the store's aim",
                _ => "Our plans, at the service levels",
            };

        return new TextTable(
            "Stock and service",
            ["Policy", "Mean stock value", "Fill rate", "Demands met in full", "Orders"],
            report.Policies.Select(result =>
                new[]
                {
                    NameOf(result.Policy),
                    PlanTables.Money(result.StockValue, report.Currency),
                    Percent(result.FillRate),
                    Percent(result.MetInFull),
                    Number(result.Orders),
                }
            )
        );
    }
}
