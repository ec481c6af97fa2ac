using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Desk;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;

namespace ReliabilityPipeline.App.Pages.Dashboard.Orders;

/// <summary>The addresses of the open orders and of the placed plans.</summary>
internal static class OrderPages
{
    private static readonly Dictionary<string, string> Labels = new()
    {
        ["quantity"] = "Quantity",
        ["at"] = "Date",
        ["dueAt"] = "Date",
    };

    public static void Map(RouteGroupBuilder pages)
    {
        pages.MapGet("/orders", ([AsParameters] OrdersQuery query, Store store, CancellationToken cancellation) =>
            ShowAsync(query, store, error: null, cancellation)
        );
        pages.MapPost("/orders", ChangeAsync).Needs(Scope.Plan);
        pages.MapGet("/placed", PlacedAsync);
    }

    private static async Task<IResult> ShowAsync(
        OrdersQuery query,
        Store store,
        string? error,
        CancellationToken cancellation
    ) => HtmlDocument.Of<OrdersPage, OrdersView>(await OrdersView.LoadAsync(store, query, error, cancellation));

    private static async Task<IResult> PlacedAsync(string? id, Store store, CancellationToken cancellation) =>
        await new PlanReader(store).PlacedAsync(id ?? "", cancellation) is { } plan
            ? HtmlDocument.Of<PlacedPage, PlacedView?>(PlacedView.Of(plan))
            : HtmlDocument.Of<PlacedPage, PlacedView?>(null, StatusCodes.Status404NotFound);

    private static async Task<IResult> ChangeAsync(
        [AsParameters] OrdersQuery query,
        HttpRequest request,
        Store store,
        OrderDesk desk,
        CancellationToken cancellation
    )
    {
        var form = await request.ReadFormAsync(cancellation);
        DateTime Date() => form.Date("date", "Date") ?? throw new InvalidInputException("Date must not be blank.");

        try
        {
            var id = form.Text("order") ?? "";
            await (
                form.Text("action") switch
                {
                    "cancel" => desk.ReviseAsync(id, order => order with { ClosedAt = store.Now }, cancellation),
                    "reschedule" => desk.ReviseAsync(id, order => order with { DueAt = Date() }, cancellation),
                    _ => desk.ReceiveAsync(
                        ReceiptFrom(form, Date(), store.Now),
                        form.Number("received", "Received") ?? 0,
                        cancellation
                    ),
                }
            );
        }
        catch (InvalidInputException refused)
        {
            return await ShowAsync(query, store, FormFields.InLabels(refused.Message, Labels), cancellation);
        }

        await new PlanReader(store).CatchUpAsync(cancellation);
        return Results.Redirect(Links.Orders(query.Search, query.Show, query.Offset ?? 0));
    }

    private static ReceiptRecord ReceiptFrom(IFormCollection form, DateTime day, DateTime now)
    {
        var quantity = form.Number("quantity", "Quantity");
        InvalidInputException.ThrowUnless(quantity > 0, "Quantity must be above 0.");
        InvalidInputException.ThrowUnless(day <= now, "Date must not be in the future for spares that have come.");

        return new ReceiptRecord
        {
            Id = form.Text("token") ?? OrderDesk.NewId(),
            Component = form.Text("component") ?? "",

            // Today's receipt has its time, as it may follow today's count.
            At = day == now.Date ? day.AddMinutes(Math.Floor(now.TimeOfDay.TotalMinutes)) : day,
            Quantity = quantity!.Value,
            Depot = form.Text("depot"),
            Order = form.Text("order"),
        };
    }
}
