using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Engines.Convolution;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// Is a 95% stock level enough 95% of the time? Each fleet is simulated, fitted with the default selection, forecast,
/// and then lived through.
/// </summary>
internal static class CalibrationStudy
{
    private const double ServiceLevel = 0.95;

    private static readonly Setting[] Settings =
    [
        FirstFailures("Weibull 3000, horizon 1000", new Weibull(2, 3000), horizon: 1000),
        FirstFailures("Weibull 2000, horizon 500", new Weibull(2, 2000), horizon: 500),
        FirstFailures("Weibull 3000, horizon 200", new Weibull(2, 3000), horizon: 200),
        FirstFailures("Lognormal, horizon 500", new Lognormal(Math.Log(2000), 0.8), horizon: 500),
        new("Renewals, uncertain usage", CalibrationTrial.Renewals),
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
        var options = new SelectionOptions
        {
            Diagnostics = false,
            Economical = true,
            Candidates = families.Length > 0 ? Families.Resolve(families) : Families.Resolve(),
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

    private static Setting FirstFailures(string name, LifeDistribution truth, double horizon) =>
        new(name, random => CalibrationTrial.FirstFailures(truth, horizon, random));

    private static Setting FewFailures(string name, LifeDistribution truth, double horizon) =>
        new(name, random => CalibrationTrial.FewFailures(truth, horizon, random));

    private static Outcome RunTrial(Setting setting, SelectionOptions options, SeededRandom random)
    {
        var trial = setting.Draw(random);
        var seededOptions = options with { Seed = random.Next(int.MaxValue) };
        var model = ModelSelector.Select(trial.Data, seededOptions).Ensemble!;

        var ours = Predict(model, trial);
        var plugIn = Predict(ModelEnsemble.Known(model.PlugIn), trial);

        return new Outcome(trial.Data.Failures, trial.ActualDemand, ours, plugIn);
    }

    private static Prediction Predict(ModelEnsemble model, CalibrationTrial trial)
    {
        var demand = ConvolutionEngine.Demand(model, trial.Fleet, trial.HorizonDays);
        return Prediction.Of(demand, ServiceLevel);
    }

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
