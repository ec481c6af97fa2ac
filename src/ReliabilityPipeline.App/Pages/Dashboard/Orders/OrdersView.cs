using ReliabilityPipeline.App.Desk;
using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Storage.Database;

namespace ReliabilityPipeline.App.Pages.Dashboard.Orders;

/// <summary>What is on its way, and the plans that were placed.</summary>
/// <param name="IsUpdating">Some records are not yet in the list.</param>
public sealed record OrdersView(
    string Headline,
    string? Search,
    string? Show,
    IReadOnlyList<OrderRowView> Rows,
    PagerView? Pager,
    TableView InTransit,
    TableView Placed,
    bool IsUpdating,
    string? Error
)
{
    private const int RowsShown = 50;

    /// <summary>Five years of monthly plans.</summary>
    private const int PlansShown = 60;

    public static IReadOnlyList<ChoiceOption> Filters { get; } =
    [new("", "All"), new("late", "Late"), new("partly-received", "Partly received")];

    internal static async Task<OrdersView> LoadAsync(
        Store store,
        OrdersQuery query,
        string? error,
        CancellationToken cancellation
    )
    {
        var reader = new PlanReader(store);
        var isUpdating = await reader.IsUpdatingAsync(cancellation);
        var open = await reader.OpenOrdersAsync(cancellation);
        var plans = await reader.PlacedPlansAsync(cancellation);

        var found = open.Items.Where(query.Keeps).ToList();
        var from = PagerView.Within(Math.Max(0, query.Offset ?? 0), RowsShown, found.Count);
        var page = found.ToPage(from, RowsShown);
        var today = PlacedPlan.DayOfAction(open.AsOf, store.Now);
        var address = Links.Orders(query.Search, query.Show, from);

        return new OrdersView(
            OrderTables.Headline(open),
            query.Search,
            query.Show,
            [.. page.Items.Select(order => OrderRowView.Of(order, today, store.Now, address))],
            PagerView.Of(page, from, RowsShown, start => Links.Orders(query.Search, query.Show, start)),
            TableView.OfComponents(OrderTables.InTransit(open.Transfers.Take(RowsShown))),
            TableView.WithLinks(OrderTables.Placed(plans.Take(PlansShown)), Links.Placed),
            isUpdating,
            error
        );
    }
}

/// <summary>Which open orders to list.</summary>
/// <param name="Search">Words that the part, the supplier and the number must contain between them.</param>
internal sealed record OrdersQuery(string? Search, string? Show, int? Offset)
{
    public bool Keeps(OpenOrder order)
    {
        var isShown = Show switch
        {
            "late" => order.State is OrderState.Late or OrderState.GivenUp,
            "partly-received" => order.Received > 0,
            _ => true,
        };

        return isShown && StockQuery.Matches($"{order.Component} {order.Supplier} {order.Number}", Search);
    }
}

/// <summary>One open order, with the form that receives or changes it.</summary>
/// <param name="Token">Becomes the receipt's id, so that a form that is sent twice receives once.</param>
/// <param name="Action">Where the form posts to: the list as it is shown.</param>
public sealed record OrderRowView(
    OpenOrder Order,
    LinkView Part,
    string Summary,
    string Source,
    string State,
    string? StateStyle,
    string Quantity,
    string Date,
    string Token,
    string Action
)
{
    /// <param name="today">The day of the planner's actions. Where that is long past, a delivery is offered for its due day.</param>
    internal static OrderRowView Of(OpenOrder order, DateTime today, DateTime now, string address)
    {
        string?[] source =
        [
            order.Supplier,
            order.Number ?? (order.Id is null ? "listed in a count" : null),
            order.Depot is null ? null : $"to {order.Depot}",
        ];
        var afterData = order.DueAt > today ? order.DueAt : today.AddDays(1);

        return new OrderRowView(
            order,
            new LinkView(order.Component, Links.Component(order.Component)),
            $"{OrderTables.Quantity(order.Quantity)} of {OrderTables.Quantity(order.Ordered)} to come, due {Figures.Date(order.DueAt)}",
            string.Join(" · ", source.OfType<string>()),
            OrderTables.StateOf(order),
            order.State switch
            {
                OrderState.Open => null,
                OrderState.GivenUp => "critical",
                _ => "warning",
            },
            $"{order.Quantity:0.######}",
            Figures.Date(afterData < now ? afterData : now),
            OrderDesk.NewId(),
            address
        );
    }
}

/// <summary>A placed plan, with a purchase order for each supplier.</summary>
public sealed record PlacedView(
    string Headline,
    string Basis,
    string Workbook,
    TableView Moves,
    IReadOnlyList<SupplierOrderView> Orders
)
{
    internal static PlacedView Of(PlacedPlan plan) =>
        new(
            OrderTables.Headline(plan),
            $"Placed on {Figures.Date(plan.PlacedAt)}, from data as of {Figures.Date(plan.AsOf)}. The aim was {PlanTables.AimOf(plan.Aim)}.",
            Links.PlacedExport(plan.Id, number: null, "xlsx"),
            TableView.OfComponents(OrderTables.Moves(plan)),
            [
                .. plan
                    .Orders.GroupBy(order => order.Record.Number)
                    .Select(lines => new SupplierOrderView(
                        lines.First().Record.Supplier ?? "No supplier named",
                        TableView.OfComponents(OrderTables.Lines(lines)),
                        Links.PlacedExport(plan.Id, lines.Key, "xlsx"),
                        Links.PlacedExport(plan.Id, lines.Key, "csv")
                    )),
            ]
        );
}

/// <summary>One supplier's purchase order, with the addresses of its files.</summary>
public sealed record SupplierOrderView(string Supplier, TableView Lines, string Workbook, string Csv);
