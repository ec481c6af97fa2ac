using ReliabilityPipeline.Contracts.Events;

namespace ReliabilityPipeline.App.Queries;

/// <summary>A component in a list: its level, and the number of its active alerts.</summary>
internal sealed record StockLine(StockUpdated Level, int Alerts)
{
    public bool HasLevel => Level.StockLevel is not null;

    public bool NeedsOrder => Level.OrderQuantity > 0;

    /// <summary>The warnings of a component without a level only say why it has none.</summary>
    public bool NeedsCaution => HasLevel && Level.Warnings.Count > 0;

    /// <summary>Orders by their risk of a stock-out, then parts with alerts, then the rest by their demand.</summary>
    public static List<StockLine> ByUrgency(IEnumerable<StockLine> lines) =>
        [
            .. lines
                .OrderByDescending(line => line.NeedsOrder)
                .ThenByDescending(line => line.NeedsOrder ? line.Level.StockOutProbability : null)
                .ThenByDescending(line => line.Alerts > 0)
                .ThenByDescending(line => line.Level.ExpectedDemand),
        ];
}
