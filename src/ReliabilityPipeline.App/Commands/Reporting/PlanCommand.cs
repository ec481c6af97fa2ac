using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Desk;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Commands.Reporting;

/// <summary>Says what to order now.</summary>
internal sealed class PlanCommand : CommandBase
{
    /// <summary>About a screen for each list.</summary>
    private const int RowsShown = 30;

    private readonly Func<double?> _budget;
    private readonly Func<double?> _availability;
    private readonly Func<double?> _fillRate;
    private readonly Func<string[]?> _edits;
    private readonly Func<bool> _places;
    private readonly Func<bool> _keepsAim;
    private readonly StoreOption _store;
    private readonly Func<string?> _output;
    private readonly Func<string?> _list;
    private readonly Func<bool> _json;

    public PlanCommand(Shell shell)
        : base(
            shell,
            "plan",
            "Says what to order and move now: to reach every part's service level, for a budget, or for a target.",
            "plan --data ./relpipe-data",
            "plan --budget 50000 --output orders.xlsx",
            "plan --set pump=12 --set belt=0 --place --output orders.xlsx",
            "plan --fill-rate 0.95 --keep-aim",
            "plan --availability 0.98 --output transfers.csv --list transfers"
        )
    {
        _budget = Option<double?>("--budget", "The most to spend, on the fewest expected shortages.", "amount");
        _availability = Option<double?>(
            "--availability",
            "The share of vehicles to keep running, such as 0.98.",
            "share"
        );
        _fillRate = Option<double?>(
            "--fill-rate",
            "The share of demand to meet from the shelf, such as 0.95.",
            "share"
        );
        _keepsAim = Option<bool>(
            "--keep-aim",
            "Make this the store's aim, which every order then follows. With no budget or target, drop that aim."
        );
        _edits = Option<string[]>(
            "--set",
            "Order this quantity of a part in place of the advised one. Repeat it for several.",
            "part=quantity"
        );
        _places = Option<bool>(
            "--place",
            "Store the orders and transfers as placed. --output then has a sheet for each supplier."
        );
        _store = new StoreOption(this);
        _output = Option<string>("--output", "Also write the orders to a .csv or .xlsx file.", "file");
        _list = Option<string>("--list", $"What --output holds: {PlanExport.Lists}.", "name");
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var request = PlanRequest.Of(new PlanAim(_budget(), _fillRate(), _availability()), _edits());
        InvalidInputException.ThrowUnless(_list() is null || _output() is not null, "--list needs --output");

        if (_keepsAim() || _places())
        {
            await _store.UpgradeExistingAsync(cancellation);
        }

        await ForecastOlderStoreAsync(cancellation);
        using var store = await _store.OpenExistingAsync(cancellation);
        var reader = new PlanReader(store);
        var offer = await reader.PlanAsync(request, cancellation);

        // Written before anything is stored, so that a wrong path or list places nothing.
        await WriteAsync(format => PlanExport.Write(offer.Plan, _list() ?? PlanExport.Orders, format), cancellation);

        PlacedPlan? placed = null;
        if (_keepsAim() || _places())
        {
            await using var pipeline = await _store.OpenPipelineAsync(cancellation);
            var desk = pipeline.Get<OrderDesk>();
            await pipeline.StartAsync(cancellation);
            if (_keepsAim())
            {
                await desk.KeepAimAsync(request.Aim, cancellation);
                request = request with { Aim = new PlanAim() };
            }

            await pipeline.WaitUntilIdleAsync(cancellation);
            offer = await reader.PlanAsync(request, cancellation);
            placed = _places() ? await desk.PlaceAsync(offer, cancellation) : null;
            await WriteAsync(
                format =>
                    placed is null || _list() is not null
                        ? PlanExport.Write(offer.Plan, _list() ?? PlanExport.Orders, format)
                        : PlanExport.Write(placed, number: null, format),
                cancellation
            );
            await pipeline.WaitUntilIdleAsync(cancellation);
        }

        Show(offer.Plan, placed);
        return ExitCodes.Success;
    }

    private async Task WriteAsync(Func<ExportFormat, byte[]> fileIn, CancellationToken cancellation)
    {
        if (_output() is { } path)
        {
            var file = fileIn(PlanExport.FormatOf(Path.GetExtension(path).TrimStart('.')));
            await File.WriteAllBytesAsync(Shell.Locate(path), file, cancellation);
        }
    }

    private void Show(PurchasePlan plan, PlacedPlan? placed)
    {
        Output.Warnings(plan.Warnings);
        if (_json())
        {
            Output.Json(plan);
        }
        else
        {
            PrintTables(plan);
        }

        if (_places())
        {
            Action<string> say = _json() ? Output.Note : Output.Line;
            say(placed is null ? "There was nothing to place." : OrderTables.Headline(placed));
        }
    }

    private void PrintTables(PurchasePlan plan)
    {
        var tables = new PlanTables(plan, RowsShown);
        string?[] remarks = [tables.Aim, tables.OrdersLeftOut];
        Print(
            tables.Headline,
            remarks.OfType<string>(),
            [
                tables.Comparison(),
                tables.Transfers(),
                .. tables.Orders(),
                tables.Unpriced(),
                tables.Struck(),
                tables.Changes(),
                tables.OnOrder(),
                tables.AtRisk(),
                tables.LastTimeBuys(),
                tables.Excess(),
                tables.Contract(),
            ]
        );
        if (plan.Contract is not null)
        {
            Output.Line(PlanTables.Dependence);
        }
    }

    /// <summary>
    /// A store that an earlier release left has nothing to plan from, until the pipeline has run on it.
    /// </summary>
    private async Task ForecastOlderStoreAsync(CancellationToken cancellation)
    {
        using (var store = await _store.OpenExistingAsync(cancellation))
        {
            if (await new PlanReader(store).MissingAsync(cancellation) is [])
            {
                return;
            }
        }

        Output.Note("The stored forecasts are from an earlier release, and are being brought up to date.");
        await using var pipeline = await _store.OpenPipelineAsync(cancellation);
        await pipeline.StartAsync(cancellation);
        await pipeline.WaitUntilIdleAsync(cancellation);
    }
}
