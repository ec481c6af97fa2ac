using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// Replays six real fleets with the default selection. At each past date, one horizon apart, the level that would have
/// been published is held against the spares then taken, beside a planner's rule and the plug-in forecast.
/// </summary>
internal static class RealFleetsStudy
{
    private const string Ours = "relpipe";
    private const string Planner = "planner";
    private const string PlugIn = "plug-in";

    private static readonly string[] Fleets =
    [
        "alpine-disk",
        "backblaze-st3000",
        "lanl-cpu",
        "rust-bus",
        "titan-gpu",
        "valve-seats",
    ];

    /// <param name="dates">The newest so many of each fleet.</param>
    /// <param name="setting">"shifted" moves every date back by half a horizon.</param>
    public static void Run(int dates, string setting)
    {
        var horizonsBack = setting == "shifted" ? 0.5 : 0;
        Markdown.Header(
            "Fleet",
            "Dates",
            "Mean demand",
            "Enough",
            "Mean stock",
            "The planner's: enough",
            "Plug-in: enough",
            "Loss ÷ the planner's"
        );

        var reports = new List<BacktestReport>();
        foreach (var fleet in Fleets)
        {
            reports.Add(Replay(fleet, dates, horizonsBack));
            PrintRow(fleet, reports[^1]);
        }

        var all = reports.SelectMany(report => report.Dates).ToList();
        string Share(string method) => $"{all.Share(date => WasEnough(date, method)):0.0%}";
        var geometricMean = Math.Exp(reports.Average(report => Math.Log(LossRatio(report))));
        Markdown.Row("All", all.Count, "", Share(Ours), "", Share(Planner), Share(PlugIn), $"{geometricMean:0.00}");
    }

    private static BacktestReport Replay(string name, int dates, double horizonsBack)
    {
        using var file = InputFile.Open(SharedData.Require($"fleets/{name}.jsonl"));
        var records = RecordFile.ReadAll(file);
        var whole = FleetSnapshot.Of(records, DateTime.UtcNow);
        var component = whole.Components.Values.Single();
        var horizon = TimeSpan.FromDays(component.LeadTimeDays + component.ReviewDays);

        var end = whole.AsOf!.Value - horizonsBack * horizon;
        var known = horizonsBack > 0 ? [.. Backtest.KnownAt(records, end), Make.Complete($"{end:O}")] : records;
        var firstSpare = Days.ToTime(whole.History(component.Component)!.SpareDays.Min());
        var oldestWanted = end - (dates + 0.5) * horizon;

        var backtest = new Backtest(known, end, new HistoryOptions(), RunSettings.Default);
        return backtest.Run(component, from: firstSpare > oldestWanted ? firstSpare : oldestWanted);
    }

    private static void PrintRow(string fleet, BacktestReport report)
    {
        int Enough(string method) => report.Dates.Count(date => WasEnough(date, method));

        Markdown.Row(
            fleet,
            report.Dates.Count,
            $"{report.Dates.Average(date => date.Actual):0.0}",
            Enough(Ours),
            $"{Score(report, Ours).MeanStock:0.0}",
            Enough(Planner),
            Enough(PlugIn),
            $"{LossRatio(report):0.00}"
        );
    }

    private static bool WasEnough(BacktestDate date, string method) =>
        date.Actual <= date.Predictions[method].StockLevel;

    private static double LossRatio(BacktestReport report) =>
        Score(report, Ours).QuantileLoss / Score(report, Planner).QuantileLoss;

    private static BacktestScore Score(BacktestReport report, string method) =>
        report.Scores.Single(score => score.Method == method);
}
