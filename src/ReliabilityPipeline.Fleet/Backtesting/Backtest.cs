using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Backtesting;

public sealed record Prediction(double Expected, int StockLevel)
{
    public static Prediction Of(DemandDistribution demand, double serviceLevel) =>
        new(demand.Mean, demand.Quantile(serviceLevel));
}

/// <param name="Predictions">By method: <c>relpipe</c>, <c>plug-in</c> and <c>poisson</c>.</param>
public sealed record BacktestDate(
    DateTime Date,
    double FailuresKnown,
    string? Selected,
    int Actual,
    IReadOnlyDictionary<string, Prediction> Predictions
);

/// <param name="Coverage">The share of dates on which the stock level was enough.</param>
/// <param name="Bias">Expected minus actual demand, on average.</param>
/// <param name="QuantileLoss">
/// The mean pinball loss at the service level; it charges for padding as well as for shortage.
/// </param>
public sealed record BacktestScore(string Method, double Coverage, double Bias, double MeanStock, double QuantileLoss)
{
    public static BacktestScore Of(
        string method,
        IReadOnlyCollection<(Prediction Predicted, int Actual)> outcomes,
        double serviceLevel
    ) =>
        new(
            method,
            outcomes.Average(outcome => outcome.Actual <= outcome.Predicted.StockLevel ? 1.0 : 0),
            outcomes.Average(outcome => outcome.Predicted.Expected - outcome.Actual),
            outcomes.Average(outcome => outcome.Predicted.StockLevel),
            outcomes
                .Select(outcome => outcome.Actual - outcome.Predicted.StockLevel)
                .Average(shortage => shortage * (shortage > 0 ? serviceLevel : serviceLevel - 1))
        );
}

public sealed record BacktestReport(
    string Component,
    double ServiceLevel,
    double HorizonDays,
    IReadOnlyList<BacktestScore> Scores,
    IReadOnlyList<BacktestDate> Dates
);

/// <summary>
/// Replays history: forecasts from what was known at each past date, then counts the failures that followed.
/// </summary>
public sealed class Backtest(
    IReadOnlyCollection<FieldRecord> records,
    DateTime now,
    HistoryOptions historyOptions,
    SelectionOptions selection
)
{
    private const int MaxDates = 500;
    private readonly List<FieldRecord> _inForce = RecordVersion.InForce(records, []);

    /// <summary>The whole history, as known today.</summary>
    public FleetSnapshot Fleet => field ??= FleetSnapshot.Of(_inForce, now, historyOptions);

    /// <summary>
    /// Dates step back from the end of the data, by one horizon unless told otherwise, to the first failure or to
    /// <paramref name="from"/>.
    /// </summary>
    public BacktestReport Run(
        ComponentRecord component,
        double? stepDays = null,
        DateTime? from = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var horizon = component.LeadTimeDays + component.ReviewDays;
        InvalidInputException.ThrowUnless(stepDays is null or >= 1, "the step must be at least one day");
        var whole = new ComponentHistory(Fleet, component);
        double[] failures = [.. whole.FailureDays.Order()];

        // The newest claims have not all arrived, and would make any stock level look sufficient.
        double last = Fleet.AsOfDay - horizon - (whole.Delay?.Quantile(0.95) ?? 0),
            first = from is { } given ? Days.Of(given) : failures.FirstOrDefault(double.PositiveInfinity);
        var days = Enumerable
            .Range(0, MaxDates)
            .Select(step => last - step * (stepDays ?? horizon))
            .TakeWhile(day => day >= first)
            .Reverse()
            .ToList();
        var dates = days.Select(
                (day, i) =>
                {
                    progress?.Report(new FitProgress("replaying", i + 1, days.Count));
                    return Replay(
                        component,
                        day,
                        horizon,
                        failures.Count(failure => failure > day && failure <= day + horizon),
                        cancellation
                    );
                }
            )
            .OfType<BacktestDate>()
            .ToList();
        InvalidInputException.ThrowUnless(
            dates.Count > 0,
            $"component '{component.Component}' has no date to replay: "
                + $"the history after its first failure is shorter than its horizon of {horizon} days"
        );
        var scores = dates[0]
            .Predictions.Keys.Select(method =>
                BacktestScore.Of(
                    method,
                    [.. dates.Select(date => (date.Predictions[method], date.Actual))],
                    component.ServiceLevel
                )
            );
        return new BacktestReport(component.Component, component.ServiceLevel, horizon, [.. scores], dates);
    }

    /// <summary>
    /// What had been reported by then. Delivery dates count as planned; retirements and undated lifetime records were
    /// not known.
    /// </summary>
    internal static IEnumerable<FieldRecord> KnownAt(IEnumerable<FieldRecord> records, DateTime date) =>
        records
            .Where(record =>
                record is not (LifetimeRecord or StockRecord)
                && !((record as WarrantyRecord)?.ReportedAt > date)
                && !((record as VehicleEventRecord)?.At > date)
            )
            .Select(record =>
                record is VehicleRecord vehicle && vehicle.RetiredAt > date ? vehicle with { RetiredAt = null } : record
            );

    private BacktestDate? Replay(
        ComponentRecord component,
        double day,
        double horizon,
        int actual,
        CancellationToken cancellation
    )
    {
        var date = Days.ToTime(day);
        var history = new ComponentHistory(
            FleetSnapshot.Of(KnownAt(_inForce, date), date, historyOptions, asOf: date),
            component
        );
        var (report, model) = ModelSelector.Select(
            history.Lifetimes,
            history.Adapt(selection) with
            {
                Diagnostics = false,
            },
            cancellation: cancellation
        );
        if (StockPlan.Obstacle(history, model) is not null || !(history.Lifetimes.Exposure > 0))
        {
            return null;
        }

        var fleet = FleetState.Of(history);
        var constantRate = history.Lifetimes.Failures / history.Lifetimes.Exposure;
        return new BacktestDate(
            date,
            report.Failures,
            report.Selected,
            actual,
            new OrderedDictionary<string, Prediction>
            {
                ["relpipe"] = Predict(model!),
                ["plug-in"] = Predict(ModelEnsemble.Known(model!.PlugIn)),
                ["poisson"] =
                    constantRate > 0
                        ? Predict(ModelEnsemble.Known(new Exponential(constantRate)))
                        : new Prediction(0, 0),
            }
        );

        Prediction Predict(ModelEnsemble ensemble) =>
            Prediction.Of(ExactEngine.Demand(ensemble, fleet, horizon, cancellation), component.ServiceLevel);
    }
}
