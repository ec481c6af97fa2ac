using System.CommandLine;
using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Configuration;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Worker.Settings;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Commands.Analysing;

/// <summary>Scores the stock levels that would have been given in the past.</summary>
internal sealed class BacktestCommand : CommandBase
{
    private readonly RecordFiles _files;
    private readonly StoreOption _store;
    private readonly SelectionArguments _selection;
    private readonly Func<double?> _step;
    private readonly Func<DateOnly?> _from;
    private readonly Func<bool> _inMoney;
    private readonly Func<bool> _json;

    public BacktestCommand(Shell shell)
        : base(
            shell,
            "backtest",
            "Replays history with only what was known at each date, "
                + "and scores the stock levels against a plug-in, a constant-rate Poisson rule and a planner's rule.",
            "backtest --data ./relpipe-data --component pump",
            "backtest --money",
            "backtest records.jsonl --step 30"
        )
    {
        _store = new StoreOption(this);
        _selection = new SelectionArguments(this);
        _json = JsonOption();
        _step = Option<double?>(
            "--step",
            "Days between dates; by default one horizon, so that outcomes do not overlap.",
            "days"
        );
        _from = Option<DateOnly?>("--from", "The earliest date; by default that of the first spare taken.", "date");

        _inMoney = Option<bool>(
            "--money",
            "Only run the history through a store, under our plans and your currentMin and currentMax."
        );
        var paths = Argument<string[]>("file", "Records to replay in place of the store's.", ArgumentArity.ZeroOrMore);
        _files = new RecordFiles(this, paths);
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        if (_files.Reading.DryRun())
        {
            return _files.ShowDryRun(_json());
        }

        var records = _files.Paths.Length > 0 ? _files.ReadAll() : await StoredAsync(cancellation);
        var settings = await SettingsAsync(cancellation);
        var runSettings = new RunSettings(_selection.Over(settings.Selection()), settings.Drift);
        var reports = _inMoney()
            ? []
            : Levels(new Backtest(records, DateTime.UtcNow, settings.History, runSettings), cancellation);
        var money = InMoney(
            new MoneyBacktest(records, DateTime.UtcNow, settings.History, runSettings) { Only = _files.Component() },
            records,
            cancellation
        );

        if (_json())
        {
            Output.Json(new { Items = reports, Money = money });
            return ExitCodes.Success;
        }

        reports.ForEach(Print);
        if (money is not null)
        {
            Print(OrderTables.Headline(money), remarks: [], [OrderTables.Policies(money)]);
        }

        return ExitCodes.Success;
    }

    private DateTime? From => _from()?.ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc);

    private List<BacktestReport> Levels(Backtest backtest, CancellationToken cancellation)
    {
        var wantsSeveral = _files.Component() is null && backtest.Fleet.Components.Count > 1;
        return wantsSeveral
            ? RunAll(backtest, cancellation)
            : [Run(backtest, _files.Choose(backtest.Fleet), cancellation)];
    }

    /// <summary>Unasked, it runs where there is a present policy to compare with, and its failure is only a warning.</summary>
    private MoneyReport? InMoney(
        MoneyBacktest backtest,
        IEnumerable<FieldRecord> records,
        CancellationToken cancellation
    )
    {
        var mayHavePolicy = records.Any(record =>
            record
                is ComponentUpdateRecord
                    or ComponentRecord { CurrentMin: not null }
                    or ComponentRecord { CurrentMax: not null }
        );
        if (!_inMoney() && !(mayHavePolicy && backtest.HasCurrentPolicy))
        {
            return null;
        }

        using var progress = Output.Progress();
        try
        {
            return backtest.Run(From, progress: progress, cancellation: cancellation);
        }
        catch (InvalidInputException tooShort) when (!_inMoney())
        {
            Output.Warnings([tooShort.Message]);
            return null;
        }
    }

    private async Task<PipelineOptions> SettingsAsync(CancellationToken cancellation)
    {
        if (_files.Paths.Length > 0)
        {
            return PipelineOptions.From(Settings.Load(Shell));
        }

        using var store = await _store.OpenExistingAsync(cancellation);
        return await Settings.OfStoreAsync(Shell, store, cancellation);
    }

    private async Task<List<FieldRecord>> StoredAsync(CancellationToken cancellation)
    {
        using var store = await _store.OpenExistingAsync(cancellation);
        return await new ResultReader(store).RecordsAsync(cancellation);
    }

    /// <summary>A component with too short a history gives a warning, and does not stop the others.</summary>
    private List<BacktestReport> RunAll(Backtest backtest, CancellationToken cancellation)
    {
        var reports = new List<BacktestReport>();
        foreach (var component in backtest.Fleet.Components.Values)
        {
            try
            {
                reports.Add(Run(backtest, component, cancellation));
            }
            catch (InvalidInputException tooShort)
            {
                Output.Warnings([tooShort.Message]);
            }
        }

        return reports;
    }

    private BacktestReport Run(Backtest backtest, ComponentRecord component, CancellationToken cancellation)
    {
        using var progress = Output.Progress();
        return backtest.Run(component, _step(), From, progress, cancellation);
    }

    private void Print(BacktestReport report)
    {
        var headline =
            $"{report.Component}: {Level(report.ServiceLevel)} stock levels for {report.HorizonDays} days, "
            + $"on {report.Dates.Count} past dates.";
        Print(headline, remarks: [], [ScoresTable(report), DatesTable(report)]);
    }

    private static TextTable ScoresTable(BacktestReport report)
    {
        var rows = report.Scores.Select(score =>
            new[]
            {
                score.Method,
                Percent(score.Coverage),
                Fixed(score.Bias),
                Fixed(score.MeanStock),
                Fixed(score.QuantileLoss, decimals: 2),
            }
        );
        return new TextTable("Scores", ["Method", "Enough", "Bias", "Mean stock", "Quantile loss"], rows);
    }

    private static TextTable DatesTable(BacktestReport report)
    {
        var rows = new List<string[]>();
        foreach (var date in report.Dates)
        {
            var levels = date.Predictions.Values.Select(prediction => Number(prediction.StockLevel));
            var selected = date.Selected ?? None;
            rows.Add([Date(date.Date), Number(date.FailuresKnown), selected, Number(date.Actual), .. levels]);
        }

        var methods = report.Scores.Select(score => score.Method);
        return new TextTable(
            "Stock levels by date",
            ["Date", "Failures known", "Selected", "Demand", .. methods],
            rows
        );
    }
}
