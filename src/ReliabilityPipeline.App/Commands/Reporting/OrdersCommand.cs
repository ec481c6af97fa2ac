using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Commands.Reporting;

/// <summary>Lists what is on order, and gives a placed plan again.</summary>
internal sealed class OrdersCommand : CommandBase
{
    /// <summary>A year of monthly plans.</summary>
    private const int PlansShown = 12;

    private readonly StoreOption _store;
    private readonly Func<string?> _plan;
    private readonly Func<string?> _output;
    private readonly Func<bool> _json;

    public OrdersCommand(Shell shell)
        : base(
            shell,
            "orders",
            "Lists the orders that are open, late or partly received, and the plans that were placed.",
            "orders --data ./relpipe-data",
            "orders --plan 5e1c09a2 --output orders.xlsx"
        )
    {
        _store = new StoreOption(this);
        _plan = Option<string>("--plan", "Show this placed plan, as it was placed.", "id");
        _output = Option<string>("--output", "Also write the orders to a .csv or .xlsx file.", "file");
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var format = _output() is { } path ? PlanExport.FormatOf(Path.GetExtension(path).TrimStart('.')) : default;
        using var store = await _store.OpenExistingAsync(cancellation);
        var reader = new PlanReader(store);
        var file = _plan() is { } id
            ? await ShowPlacedAsync(reader, id, cancellation)
            : await ShowOpenAsync(reader, cancellation);
        if (_output() is { } output)
        {
            await File.WriteAllBytesAsync(Shell.Locate(output), file(format), cancellation);
        }

        return ExitCodes.Success;
    }

    private async Task<Func<ExportFormat, byte[]>> ShowOpenAsync(PlanReader reader, CancellationToken cancellation)
    {
        var open = await reader.OpenOrdersAsync(cancellation);
        var plans = await reader.PlacedPlansAsync(cancellation);
        if (_json())
        {
            Output.Json(
                new
                {
                    open.AsOf,
                    open.Items,
                    open.Transfers,
                    Plans = plans,
                }
            );
        }
        else
        {
            Print(
                OrderTables.Headline(open),
                remarks: [],
                [
                    OrderTables.Open(open.Items),
                    OrderTables.InTransit(open.Transfers),
                    OrderTables.Placed(plans.Take(PlansShown)),
                ]
            );
        }

        return format => PlanExport.Write(open.Items, format);
    }

    private async Task<Func<ExportFormat, byte[]>> ShowPlacedAsync(
        PlanReader reader,
        string id,
        CancellationToken cancellation
    )
    {
        var plan = await reader.PlacedAsync(id, cancellation)
            ?? throw new InvalidInputException(
                $"there is no placed plan {Names.Quote(id)}; 'relpipe orders' lists them"
            );
        if (_json())
        {
            Output.Json(plan);
        }
        else
        {
            var orders = plan.Orders.GroupBy(order => order.Record.Number).Select(OrderTables.Lines);
            Print(OrderTables.Headline(plan), remarks: [], [OrderTables.Moves(plan), .. orders]);
        }

        return format => PlanExport.Write(plan, number: null, format);
    }
}
