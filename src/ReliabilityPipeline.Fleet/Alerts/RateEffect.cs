using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Fleet.Alerts;

/// <summary>What a changed failure rate does to the coming demand.</summary>
/// <param name="StockLevel">The one in force.</param>
/// <param name="StockLevelWithoutChange">Null where no such level has been worked out.</param>
/// <param name="ExtraSpares">Over the forecast's horizon; negative for a fall.</param>
/// <param name="ExtraCost">Null without a unit cost.</param>
/// <param name="OrderQuantity">What is to be ordered now. Null without a stock record.</param>
public sealed record RateEffect(
    int StockLevel,
    int? StockLevelWithoutChange,
    double ExtraSpares,
    double? ExtraCost,
    double HorizonDays,
    int? OrderQuantity
)
{
    /// <summary>Null without a forecast.</summary>
    /// <param name="without">The forecast from the same records less the change's extra failures, if there is one.</param>
    public static RateEffect? Of(RateChange change, StockAdvice advice, ForecastReport? without, double? unitCost)
    {
        if (advice.Forecast is not { HorizonDays: { } horizonDays } forecast)
        {
            return null;
        }

        var extra = without is null
            ? ByShare(change, forecast, horizonDays)
            : Math.Max(0, forecast.Mean - without.Mean);

        // An aim or an override sets a level that the forecast alone does not.
        var level = advice.Answer.Level ?? forecast.StockLevel;
        int? levelWithout =
            without is not null && level == forecast.StockLevel ? Math.Min(level, without.StockLevel) : null;
        return new RateEffect(level, levelWithout, extra, extra * unitCost, horizonDays, advice.Action?.OrderQuantity);
    }

    /// <summary>The change's share of the spares since it began, applied to the forecast.</summary>
    private static double ByShare(RateChange change, ForecastReport forecast, double horizonDays)
    {
        var ofFailures = forecast.Breakdown is { } causes
            ? causes.Failures + causes.ReplacedAlong
            : forecast.Mean - forecast.AwaitingSpare;
        var isOfIssues = ofFailures == 0 && forecast.Breakdown is not null;
        var coming = isOfIssues ? forecast.Breakdown!.Issues : ofFailures;
        var extra = change.ShareOfFailures * coming;
        if (!isOfIssues || extra >= 0)
        {
            return extra;
        }

        // After a fall to nearly nothing the share is vast, and no more can be saved than used to be issued.
        var usual = change.Fleet.Expected * horizonDays / (change.DetectedAt - change.Since).TotalDays;
        return Math.Clamp(coming - usual, extra, 0);
    }
}
