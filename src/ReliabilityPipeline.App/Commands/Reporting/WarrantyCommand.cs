using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Configuration;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Fleet.Warranty;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Commands.Reporting;

/// <summary>A vehicle maker's monthly close: the reserve, claims by build month, and campaigns.</summary>
internal sealed class WarrantyCommand : CommandBase
{
    /// <summary>About a screen of each. The JSON and the workbook have all.</summary>
    private const int PartsShown = 20;
    private const int MonthsShown = 12;
    private const int GroupsShown = 6;

    private readonly StoreOption _store;
    private readonly Func<WarrantyRequest> _request;
    private readonly Func<string?> _show;
    private readonly Func<string?> _output;
    private readonly Func<bool> _json;

    public WarrantyCommand(Shell shell)
        : base(
            shell,
            "warranty",
            "Gives the warranty reserve, claims and cost per 1,000 vehicles by build month, and the campaigns. "
                + "It also prices a longer cover or a recall.",
            "warranty --output close.xlsx",
            "warranty --component pump --by plant --show cost",
            "warranty --cover-months 48 --cover-usage 80000",
            "warranty --component pump --recall --built-from 2025-01-01 --built-to 2025-03-31"
        )
    {
        _store = new StoreOption(this);
        var component = Option<string>("--component", "Only this part.", "name");
        var by = Option<string>(
            "--by",
            "Split the build months by model, depot or an attribute such as plant.",
            "name"
        );
        _show = Option<string>(
            "--show",
            "What the build months show: claims (the default), cost, parts or labour.",
            "what"
        );
        var coverMonths = Option<double?>("--cover-months", "Price a cover of so many months.", "n");
        var coverUsage = Option<double?>(
            "--cover-usage",
            "Price a cover of this usage, in the present one's unit.",
            "n"
        );
        var recall = Option<bool>("--recall", "Price a recall of the part.");
        var builtFrom = Option<DateOnly?>("--built-from", "The recall's first day of build.", "date");
        var builtTo = Option<DateOnly?>("--built-to", "The recall's last day of build.", "date");
        var models = Option<string>("--models", "The recall's vehicle models.", "a,b");
        var recallCost = Option<double?>("--recall-cost", "The recall's cost for each vehicle.", "amount");
        _output = Option<string>("--output", "Also write it all to an .xlsx workbook.", "file");
        _json = JsonOption();

        _request = () =>
            new WarrantyRequest(
                component(),
                by(),
                coverMonths(),
                coverUsage(),
                recall(),
                builtFrom(),
                builtTo(),
                models(),
                recallCost()
            );
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var query = _request().ToQuery();
        var measure = BuildMeasure.Named(_show());
        InvalidInputException.ThrowUnless(
            _output()?.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase) ?? true,
            "--output must name an .xlsx file"
        );

        using var store = await _store.OpenExistingAsync(cancellation);
        var settings = await Settings.OfStoreAsync(Shell, store, cancellation);
        using var fleet = new FleetReader(store, settings.History);
        var report = await new WarrantyReader(store, fleet, settings).ReportAsync(query, cancellation);

        if (_json())
        {
            Output.Json(report);
        }
        else
        {
            Print(report, measure);
        }

        Output.Warnings(report.Warnings);
        if (_output() is { } path)
        {
            await File.WriteAllBytesAsync(Shell.Locate(path), WarrantyWorkbook.Of(report), cancellation);
        }

        return ExitCodes.Success;
    }

    private void Print(WarrantyReport report, BuildMeasure measure)
    {
        var remarks = WarrantyTables.Remarks(report);
        var whatIfs = WarrantyTables.WhatIfs(report).ToList();
        if (whatIfs.Count > 0)
        {
            Print(WarrantyTables.Headline(report), remarks.Concat(whatIfs), tables: []);
            return;
        }

        var groups = report.ByBuildMonth.Take(GroupsShown).Select(group => BuildMonthTables.Of(group, report, measure));
        Print(
            WarrantyTables.Headline(report),
            remarks,
            [
                WarrantyTables.Parts(report, PartsShown),
                WarrantyTables.Months(report, MonthsShown),
                WarrantyTables.Campaigns(report.Campaigns),
                BuildMonthTables.Comparison(report, measure),
                .. groups,
            ]
        );

        if (report.ByBuildMonth.Count > 0)
        {
            var others =
                report.ByBuildMonth.Count > GroupsShown ? " --output has the build months of the smaller groups." : "";
            Output.Line(BuildMonthTables.Legend + others);
        }
    }
}
