using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Fleet.Planning;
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
        _store = new StoreOption(this);
        _output = Option<string>("--output", "Also write the orders to a .csv or .xlsx file.", "file");
        _list = Option<string>("--list", $"What --output holds: {PlanExport.Lists}.", "name");
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var aim = new PlanAim(_budget(), _fillRate(), _availability());
        aim.Validate();
        InvalidInputException.ThrowUnless(_list() is null || _output() is not null, "--list needs --output");

        await ForecastOlderStoreAsync(cancellation);
        using var store = await _store.OpenExistingAsync(cancellation);
        var plan = await new PlanReader(store).PlanAsync(aim, cancellation);

        if (_output() is { } path)
        {
            var format = PlanExport.FormatOf(Path.GetExtension(path).TrimStart('.'));
            var file = PlanExport.Write(plan, _list() ?? PlanExport.Orders, format);
            await File.WriteAllBytesAsync(Shell.Locate(path), file, cancellation);
        }

        Output.Warnings(plan.Warnings);
        if (_json())
        {
            Output.Json(plan);
        }
        else
        {
            PrintTables(plan);
        }

        return ExitCodes.Success;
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
