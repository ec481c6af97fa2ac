using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Worker;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Commands;

internal sealed class BacktestCommand : CommandBase
{
    private readonly RecordFiles _files;
    private readonly StoreOption _store;
    private readonly SelectionArguments _selection;
    private readonly Func<double?> _step;
    private readonly Func<DateOnly?> _from;
    private readonly Func<bool> _json;

    public BacktestCommand()
        : base(
            "backtest",
            "Replays history with only what was known at each date, and scores the stock levels against a plug-in and a constant-rate Poisson rule.",
            "backtest --data ./relpipe-data --component pump",
            "backtest records.jsonl --step 30"
        )
    {
        (_store, _selection, _json) = (new StoreOption(this), new SelectionArguments(this), JsonOption());
        _step = Option<double?>(
            "--step",
            "Days between dates; by default one horizon, so that outcomes do not overlap.",
            "days"
        );
        _from = Option<DateOnly?>("--from", "The earliest date; by default the first failure.", "date");
        _files = new RecordFiles(
            this,
            Argument<string[]>(
                "file",
                "Records to replay in place of the store's.",
                System.CommandLine.ArgumentArity.ZeroOrMore
            )
        );
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        if (_files.Reading.DryRun())
        {
            return _files.ShowDryRun(_json());
        }

        var backtest = new Backtest(
            _files.Paths.Length > 0 ? _files.ReadAll() : await StoredAsync(cancellation),
            DateTime.UtcNow,
            PipelineOptions.From(Settings.Load()).History,
            _selection.Options()
        );
        var components =
            _files.Component() is null && backtest.Fleet.Components.Count > 1
                ? backtest.Fleet.Components.Values
                : [_files.Choose(backtest.Fleet)];
        var reports = new List<BacktestReport>();
        foreach (var component in components)
        {
            try
            {
                using var progress = new ProgressLine();
                reports.Add(
                    backtest.Run(
                        component,
                        _step(),
                        _from()?.ToDateTime(default, DateTimeKind.Utc),
                        progress,
                        cancellation
                    )
                );
            }
            catch (InvalidInputException tooShort) when (components.Count() > 1)
            {
                Output.Warnings([tooShort.Message]);
            }
        }

        if (_json())
        {
            Output.Json(new { Items = reports });
        }
        else
        {
            reports.ForEach(report =>
                Print(
                    $"{report.Component}: {Level(report.ServiceLevel)} stock levels for {report.HorizonDays} days, on {report.Dates.Count} past dates.",
                    [],
                    Tables(report)
                )
            );
        }

        return 0;
    }

    private static IEnumerable<TextTable> Tables(BacktestReport report) =>
        [
            new(
                "Scores",
                ["Method", "Enough", "Bias", "Mean stock", "Quantile loss"],
                report.Scores.Select(score =>
                    new[]
                    {
                        score.Method,
                        Percent(score.Coverage),
                        Fixed(score.Bias),
                        Fixed(score.MeanStock),
                        Fixed(score.QuantileLoss, 2),
                    }
                )
            ),
            new(
                "Stock levels by date",
                ["Date", "Failures known", "Selected", "Demand", .. report.Scores.Select(score => score.Method)],
                report.Dates.Select(
                    string[] (date) =>
                        [
                            Date(date.Date),
                            Number(date.FailuresKnown),
                            date.Selected ?? None,
                            Number(date.Actual),
                            .. date.Predictions.Values.Select(prediction => Number(prediction.StockLevel)),
                        ]
                )
            ),
        ];

    private async Task<List<FieldRecord>> StoredAsync(CancellationToken cancellation)
    {
        using var store = await _store.OpenExistingAsync(cancellation);
        await using var db = store.Open();
        return await db
            .Records.InForceAt(long.MaxValue)
            .Select(record => record.Body)
            .AsAsyncEnumerable()
            .Select(RecordQueries.Parse)
            .ToListAsync(cancellation);
    }
}
