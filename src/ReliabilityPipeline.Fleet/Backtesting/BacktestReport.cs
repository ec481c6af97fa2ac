using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Backtesting;

/// <summary>What one method forecast on one date.</summary>
public sealed record Prediction(double Expected, int StockLevel)
{
    public static Prediction Of(DemandDistribution demand, double serviceLevel) =>
        new(demand.Mean, demand.Quantile(serviceLevel));
}

/// <summary>One past date, and the spares that were needed in the horizon after it.</summary>
/// <param name="Predictions">By method: <c>relpipe</c>, <c>plug-in</c>, <c>poisson</c> and <c>planner</c>.</param>
public sealed record BacktestDate(
    DateTime Date,
    double FailuresKnown,
    string? Selected,
    int Actual,
    IReadOnlyDictionary<string, Prediction> Predictions
);

/// <summary>A prediction, and the demand that followed it.</summary>
public readonly record struct ScoredPrediction(Prediction Predicted, int Actual)
{
    public bool WasEnough => Actual <= Predicted.StockLevel;

    /// <summary>
    /// The pinball loss: the service level for each spare short, and its complement for each left over.
    /// </summary>
    public double Loss(double serviceLevel) =>
        (Actual - Predicted.StockLevel) * (WasEnough ? serviceLevel - 1 : serviceLevel);
}

/// <summary>How one method fared over all the dates.</summary>
/// <param name="Coverage">The share of dates on which the stock level was enough.</param>
/// <param name="Bias">Expected minus actual demand, on average.</param>
/// <param name="QuantileLoss">The mean pinball loss, which charges for padding as well as for shortage.</param>
public sealed record BacktestScore(string Method, double Coverage, double Bias, double MeanStock, double QuantileLoss)
{
    public static BacktestScore Of(
        string method,
        IReadOnlyCollection<ScoredPrediction> outcomes,
        double serviceLevel
    ) =>
        new(
            method,
            Coverage: outcomes.Average(outcome => outcome.WasEnough ? 1.0 : 0),
            Bias: outcomes.Average(outcome => outcome.Predicted.Expected - outcome.Actual),
            MeanStock: outcomes.Average(outcome => outcome.Predicted.StockLevel),
            QuantileLoss: outcomes.Average(outcome => outcome.Loss(serviceLevel))
        );
}

/// <summary>A component's back-test.</summary>
public sealed record BacktestReport(
    string Component,
    double ServiceLevel,
    double HorizonDays,
    IReadOnlyList<BacktestScore> Scores,
    IReadOnlyList<BacktestDate> Dates
);
