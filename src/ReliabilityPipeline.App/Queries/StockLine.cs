using ReliabilityPipeline.Contracts.Events;

namespace ReliabilityPipeline.App.Queries;

/// <summary>A component in a list: its level, and the number of its active alerts.</summary>
internal sealed record StockLine(StockUpdated Level, int Alerts)
{
    public bool HasLevel => Level.StockLevel is not null;

    /// <summary>The spares to move between its depots.</summary>
    public long ToMove => Level.Transfers.Sum(transfer => transfer.Quantity);

    /// <summary>Whether there is something to order or to move.</summary>
    public bool NeedsOrder => Level.OrderQuantity > 0 || ToMove > 0;

    /// <summary>Whether it is more likely to run out than its service level allows.</summary>
    public bool IsAtRisk => IsTooLikely(Level.StockOutProbability);

    /// <summary>The depots that are, the worst first.</summary>
    public List<string> ShortDepots =>
        [
            .. Level
                .Depots.Where(depot => depot.ExpectedDemand > 0 && IsTooLikely(depot.StockOutProbability))
                .OrderByDescending(depot => depot.StockOutProbability)
                .Select(depot => depot.Depot),
        ];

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

    /// <summary>Rounding must not put a stock at risk that just meets its service level.</summary>
    private bool IsTooLikely(double? stockOut) => stockOut > 1 - Level.ServiceLevel + 1e-9;
}
