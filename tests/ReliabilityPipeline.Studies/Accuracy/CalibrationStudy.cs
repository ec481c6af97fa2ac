using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// Is a 95% stock level enough 95% of the time? Each fleet is simulated, given the level that the pipeline
/// would publish from its records, and then lived through.
/// </summary>
internal static class CalibrationStudy
{
    private const double ServiceLevel = 0.95;

    private static readonly Setting[] Settings =
    [
        OnTheCalendar("Weibull 3000, horizon 1000", new Weibull(2, 3000), horizon: 1000),
        OnTheCalendar("Weibull 2000, horizon 500", new Weibull(2, 2000), horizon: 500),
        OnTheCalendar("Weibull 3000, horizon 200", new Weibull(2, 3000), horizon: 200),
        OnTheCalendar("Lognormal, horizon 500", new Lognormal(Math.Log(2000), 0.8), horizon: 500),
        new("Odometers, uncertain usage", CalibrationTrial.Driven),
        FewFailures("0 to 5 failures, constant rate", new Exponential(1 / 130_000.0), horizon: 500),
        FewFailures("0 to 5 failures, wear-out, horizon 200", new Weibull(2, 9000), horizon: 200),
        FewFailures("0 to 5 failures, wear-out, horizon 1000", new Weibull(2, 9000), horizon: 1000),
    ];

    /// <param name="only">Part of a setting's name. With "+classical" the flexible families are left out.</param>
    public static void Run(int fleets, string only)
    {
        var words = only.Split('+');
        var partOfName = words[0];
        var families = words[1..];
        var options = RunSettings.Default.WithoutDiagnostics().Selection with
        {
            Candidates = Families.Resolve(families),
        };

        Markdown.Header(
            "Setting",
            "Failures seen",
            "Demand",
            "Enough",
            "Mean stock",
            "Quantile loss",
            "Plug-in: enough",
            "Mean stock",
            "Quantile loss"
        );
        var chosen = Settings.Where(setting => setting.Name.Contains(partOfName, StringComparison.OrdinalIgnoreCase));
        foreach (var setting in chosen)
        {
            var outcomes = Measure.Repeat(fleets, setting.Name, random => RunTrial(setting, options, random));
            PrintRow(setting.Name, outcomes);
        }
    }

    private static Setting OnTheCalendar(string name, LifeDistribution truth, double horizon) =>
        new(name, random => CalibrationTrial.OnTheCalendar(truth, horizon, random));

    private static Setting FewFailures(string name, LifeDistribution truth, double horizon) =>
        new(name, random => CalibrationTrial.FewFailures(truth, horizon, random));

    private static Outcome RunTrial(Setting setting, SelectionOptions options, SeededRandom random)
    {
        var trial = setting.Draw(random);
        var settings = RunSettings.Default with { Selection = options with { Seed = random.Next(int.MaxValue) } };
        var run = new ComponentRun(trial.Fleet, trial.Component, settings);

        var published = run.Advise(hasOutlook: false).Forecast!;
        return new Outcome(run.Selection.Report.Failures, trial.ActualDemand, Of(published), Of(published.PlugIn!));
    }

    private static Prediction Of(DemandSummary demand) => new(demand.Mean, demand.StockLevel);

    private static void PrintRow(string name, Outcome[] outcomes)
    {
        var ours = Score(outcomes, outcome => outcome.Ours);
        var plugIn = Score(outcomes, outcome => outcome.PlugIn);

        Markdown.Row(
            name,
            $"{outcomes.Average(outcome => outcome.FailuresSeen):0.0}",
            $"{outcomes.Average(outcome => outcome.ActualDemand):0.0}",
            $"{ours.Coverage:0.0%}",
            $"{ours.MeanStock:0.0}",
            $"{ours.QuantileLoss:0.00}",
            $"{plugIn.Coverage:0.0%}",
            $"{plugIn.MeanStock:0.0}",
            $"{plugIn.QuantileLoss:0.00}"
        );
    }

    private static BacktestScore Score(Outcome[] outcomes, Func<Outcome, Prediction> predictionOf)
    {
        var pairs = outcomes.Select(outcome => new ScoredPrediction(predictionOf(outcome), outcome.ActualDemand));
        return BacktestScore.Of(method: "", [.. pairs], ServiceLevel);
    }

    /// <summary>One row of the table, and how to simulate a fleet for it.</summary>
    private sealed record Setting(string Name, Func<SeededRandom, CalibrationTrial> Draw);

    /// <summary>What was predicted for one fleet, and what it then needed.</summary>
    private sealed record Outcome(double FailuresSeen, int ActualDemand, Prediction Ours, Prediction PlugIn);
}
