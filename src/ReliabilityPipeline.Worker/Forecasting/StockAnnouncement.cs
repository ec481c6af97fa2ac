using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>A forecast's stock level, and whether it is news to a planner.</summary>
internal sealed record StockAnnouncement(StockUpdated Level, bool IsNews)
{
    /// <summary>
    /// The stock level as it now stands. If nothing to act on has changed, it keeps the last event's id and version
    /// with the new figures, so what the API shows does not depend on which forecast happened to be announced.
    /// </summary>
    public static StockAnnouncement Next(
        StockAdvice advice,
        ComponentHistory? history,
        string component,
        int modelVersion,
        int version,
        StockUpdated? last
    )
    {
        // A component that is not declared any more has no history, and keeps the terms of its last level.
        var serviceLevel = history?.Component.ServiceLevel ?? last?.ServiceLevel;
        var declaredHorizon = history?.Component.LeadTimeDays + history?.Component.ReviewDays;
        var horizonDays = advice.Forecast?.HorizonDays ?? declaredHorizon ?? last?.HorizonDays;
        var answer = advice.Answer;
        string?[] onLeadTime = [answer.Position?.LeadTime?.Sentence];
        var effects = advice.Forecast?.Effects ?? [];
        var record = advice.Forecast?.TrackRecord;

        var level = new StockUpdated
        {
            EventId = Guid.CreateVersion7(),
            Component = component,
            Version = version,
            AsOf = history?.AsOf,
            StockLevel = answer.Level,
            ForecastLevel = advice.Forecast?.StockLevel,
            PreviousStockLevel = last?.StockLevel,
            ServiceLevel = serviceLevel ?? 0,
            HorizonDays = horizonDays ?? 0,
            ExpectedDemand = advice.Forecast?.Mean,
            AwaitingSpare = advice.Forecast?.AwaitingSpare ?? 0,
            OnHand = advice.Action?.OnHand,
            OnOrder = answer.Action is not null || answer.OnOrder > 0 ? answer.OnOrder : null,
            DueLater = answer.DueLater,
            Transfers = answer.Transfers,
            Reason = answer.Reason,
            Overrides = answer.Overrides,
            OrderQuantity = advice.Action?.OrderQuantity,
            StockOutProbability = advice.Action?.StockOutProbability,
            StockOutAt = history is null ? null : StockAdvice.StockOutTime(history, advice.Action?.StockOutDay),
            Depots = advice.Depots,
            ModelVersion = modelVersion,
            ForecastVersion = version,
            Warnings = advice.Warnings,
            Explanations = [.. effects.Select(effect => effect.Sentence), .. onLeadTime.OfType<string>()],
            TrackRecord = record is null ? null : new StockTrackRecord(record.Enough, record.Periods.Count),
            SupersededBy = history?.Fleet.SuccessorOf(component),
        };

        if (last is null)
        {
            return new StockAnnouncement(level, IsNews: level.StockLevel is not null);
        }

        var eitherHasLevel = level.StockLevel is not null || last.StockLevel is not null;
        if (eitherHasLevel && Actionable(level) != Actionable(last))
        {
            return new StockAnnouncement(level, IsNews: true);
        }

        var refreshed = level with
        {
            EventId = last.EventId,
            Version = last.Version,
            PreviousStockLevel = last.PreviousStockLevel,
        };
        return new StockAnnouncement(refreshed, IsNews: false);
    }

    /// <summary>A fingerprint of the figures that a planner acts on.</summary>
    private static string Actionable(StockUpdated level)
    {
        var risksStockOut = level.StockOutProbability > 1 - level.ServiceLevel;
        var depots = level.Depots.Select(depot => new
        {
            depot.Depot,
            depot.StockLevel,
            depot.OrderQuantity,
        });

        return Fingerprint.Of(
            level.StockLevel,
            level.ServiceLevel,
            level.HorizonDays,
            level.OrderQuantity,
            risksStockOut,
            depots,
            level.Transfers
        );
    }
}
