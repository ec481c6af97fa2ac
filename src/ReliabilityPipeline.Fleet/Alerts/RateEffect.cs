using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Alerts;

/// <summary>What a changed failure rate does to the coming demand.</summary>
/// <param name="ExtraSpares">Over the forecast's horizon; negative for a fall.</param>
/// <param name="ExtraCost">Null without a unit cost.</param>
/// <param name="OrderQuantity">What is to be ordered now. Null without a stock record.</param>
public sealed record RateEffect(
    int StockLevel,
    int StockLevelWithoutChange,
    double ExtraSpares,
    double? ExtraCost,
    double HorizonDays,
    int? OrderQuantity
)
{
    /// <summary>Null without a forecast.</summary>
    public static RateEffect? Of(RateChange change, StockAdvice advice, double? unitCost)
    {
        if (advice.Forecast is not { HorizonDays: { } horizonDays } forecast)
        {
            return null;
        }

        var ofFailures = forecast.Breakdown is { } causes
            ? causes.Failures + causes.ReplacedAlong
            : forecast.Mean - forecast.AwaitingSpare;
        var isOfIssues = ofFailures == 0 && forecast.Breakdown is not null;
        var extra = change.ShareOfFailures * (isOfIssues ? forecast.Breakdown!.Issues : ofFailures);
        if (isOfIssues && extra < 0)
        {
            // After a fall to nearly nothing the share is vast, and no more can be saved than used to be issued.
            var usual = change.Fleet.Expected * horizonDays / (change.DetectedAt - change.Since).TotalDays;
            extra = Math.Clamp(forecast.Breakdown!.Issues - usual, extra, 0);
        }

        var without = LevelWithout(extra, forecast);
        return new RateEffect(
            forecast.StockLevel,
            without,
            extra,
            extra * unitCost,
            horizonDays,
            advice.Action?.OrderQuantity
        );
    }

    /// <summary>
    /// Scaling a mixed Poisson count's rate by r gives it the mean r·m and the variance r·m + r²(v − m). The safety
    /// stock is scaled as that of a gamma with those moments is.
    /// </summary>
    private static int LevelWithout(double extra, ForecastReport forecast)
    {
        var mean = forecast.Mean;
        if (!(mean > Math.Max(0, extra) && forecast.Sd > 0))
        {
            return forecast.StockLevel;
        }

        var doubtAboutRate = Math.Max(0, forecast.Sd * forecast.Sd - mean);
        double SafetyStockAt(double ratio)
        {
            // The doubt that a fall has brought says nothing of the old rate, so it is not scaled up with it.
            var scale = 1 + Math.Min(1, ratio) * doubtAboutRate / mean;
            return scale * Tails.GammaQuantile(ratio * mean / scale, forecast.ServiceLevel) - ratio * mean;
        }

        // After a fall there may be too little left to scale up.
        if (extra < -mean)
        {
            return (int)Math.Max(0, Math.Round(mean - extra + SafetyStockAt(1 - extra / mean)));
        }

        // At a low service level there is no safety stock to scale.
        var asForecast = SafetyStockAt(1);
        var factor = asForecast > 0 ? SafetyStockAt(1 - extra / mean) / asForecast : 1;
        var level = mean - extra + factor * (forecast.StockLevel - mean);
        return (int)Math.Max(0, Math.Round(level));
    }
}
