using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>Decides whether a forecast is news to a planner.</summary>
internal static class StockAnnouncement
{
    /// <summary>
    /// The stock level as it now stands. If nothing to act on has changed, it keeps the last event's id and version with the
    /// new figures, so what the API shows does not depend on which forecast happened to be announced.
    /// </summary>
    public static (StockUpdated Level, bool IsNews) Next(
        StockPlan plan,
        ComponentHistory? history,
        string component,
        int modelVersion,
        int version,
        StockUpdated? last
    )
    {
        var level = new StockUpdated
        {
            EventId = Guid.CreateVersion7(),
            Component = component,
            Version = version,
            AsOf = history?.Fleet.AsOf,
            StockLevel = plan.Forecast?.StockLevel,
            PreviousStockLevel = last?.StockLevel,
            ServiceLevel = history?.Component.ServiceLevel ?? last?.ServiceLevel ?? 0,
            HorizonDays = history?.Component.LeadTimeDays + history?.Component.ReviewDays ?? last?.HorizonDays ?? 0,
            ExpectedDemand = plan.Forecast?.Mean,
            AwaitingSpare = plan.Forecast?.AwaitingSpare ?? 0,
            OnHand = plan.Action?.OnHand,
            OnOrder = plan.Action?.OnOrder,
            OrderQuantity = plan.Action?.OrderQuantity,
            StockOutProbability = plan.Action?.StockOutProbability,
            StockOutAt = history is null ? null : StockPlan.StockOutTime(history, plan.Action),
            Depots = plan.Depots,
            ModelVersion = modelVersion,
            ForecastVersion = version,
            Warnings = plan.Warnings,
        };
        var isNews =
            (level.StockLevel ?? last?.StockLevel) is not null
            && (last is null || Actionable(level) != Actionable(last));
        return (
            isNews || last is null
                ? level
                : level with
                {
                    EventId = last.EventId,
                    Version = last.Version,
                    PreviousStockLevel = last.PreviousStockLevel,
                },
            isNews
        );
    }

    private static string Actionable(StockUpdated level) =>
        Fingerprint.Of(
            level.StockLevel,
            level.ServiceLevel,
            level.HorizonDays,
            level.OrderQuantity,
            level.StockOutProbability > 1 - level.ServiceLevel,
            level.Depots.Select(depot => new
            {
                depot.Depot,
                depot.StockLevel,
                depot.OrderQuantity,
            })
        );
}
