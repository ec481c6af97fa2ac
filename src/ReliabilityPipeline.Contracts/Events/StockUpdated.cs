namespace ReliabilityPipeline.Contracts.Events;

/// <summary>
/// Sent as <c>stock.updated</c> when the level, its terms, the order, or whether a stock-out is too likely has changed.
/// Quantities are numbers of parts.
/// </summary>
public sealed record StockUpdated : PipelineEvent
{
    /// <summary>
    /// The level to hold: <see cref="ForecastLevel"/>, unless the store's aim or an override sets another. Null
    /// withdraws an earlier level; the warnings say why.
    /// </summary>
    public required int? StockLevel { get; init; }

    /// <summary>Enough for the horizon with probability <see cref="ServiceLevel"/>.</summary>
    public int? ForecastLevel { get; init; }

    /// <summary>The level that the last event announced; null if there was none.</summary>
    public required int? PreviousStockLevel { get; init; }

    /// <summary>The chance, between 0 and 1, with which the level is to cover demand.</summary>
    public required double ServiceLevel { get; init; }

    /// <summary>Lead time plus review period.</summary>
    public required double HorizonDays { get; init; }

    /// <summary>The mean demand over the horizon, with <see cref="AwaitingSpare"/>; null without a forecast.</summary>
    public required double? ExpectedDemand { get; init; }

    /// <summary>Parts that have failed and have not been replaced yet.</summary>
    public int AwaitingSpare { get; init; }

    /// <summary>
    /// The latest count less the spares taken since; negative for a backorder. Null without a stock record, as are the
    /// other figures that need one.
    /// </summary>
    public int? OnHand { get; init; }

    /// <summary>Spares that are ordered, or on their way between depots.</summary>
    public int? OnOrder { get; init; }

    /// <summary>Those of <see cref="OnOrder"/> that are due after the horizon, too late to cover its demand.</summary>
    public int DueLater { get; init; }

    /// <summary>The order to place now, as the purchase plan has it.</summary>
    public int? OrderQuantity { get; init; }

    /// <summary>The spares to move between depots now. The order counts on them.</summary>
    public IReadOnlyList<StockTransfer> Transfers { get; init; } = [];

    /// <summary>Why that is to be done, in a sentence for people to read.</summary>
    public string? Reason { get; init; }

    /// <summary>The levels that planners have set, each beside the computed one.</summary>
    public IReadOnlyList<StockOverride> Overrides { get; init; } = [];

    /// <summary>
    /// The chance of running out within the horizon, if nothing more is ordered or moved: the fleet's, or that of the
    /// depot where it is highest.
    /// </summary>
    public double? StockOutProbability { get; init; }

    /// <summary>When expected demand first passes supply, in UTC.</summary>
    public DateTime? StockOutAt { get; init; }

    /// <summary>
    /// The figures of each depot. Depots do not share spares, so their levels can add up to more than the fleet's.
    /// </summary>
    public IReadOnlyList<DepotStock> Depots { get; init; } = [];

    /// <summary>The version of the life model that went into the level.</summary>
    public required int ModelVersion { get; init; }

    /// <summary>The version of the forecast that the level comes from.</summary>
    public required int ForecastVersion { get; init; }

    /// <summary>Reasons to doubt the level.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What the failure rate was found to depend on apart from age, in sentences for people to read.</summary>
    public IReadOnlyList<string> Explanations { get; init; } = [];

    /// <summary>How the level would have fared in the past. Null where the past cannot be replayed.</summary>
    public StockTrackRecord? TrackRecord { get; init; }

    /// <summary>The newest part number that replaces this one, and whose level covers both; or null.</summary>
    public string? SupersededBy { get; init; }
}

/// <summary>How often the level would have been enough in the latest periods, each one horizon long.</summary>
/// <param name="Enough">The periods in which no more spares were taken than the level.</param>
/// <param name="Periods">All the periods that were replayed.</param>
public sealed record StockTrackRecord(int Enough, int Periods);

/// <summary>The figures of <see cref="StockUpdated"/> for a depot that must serve its own vehicles.</summary>
/// <param name="Depot">The depot's name, as in the vehicle and stock records.</param>
/// <param name="StockLevel">Enough spares for the horizon at the service level.</param>
/// <param name="ExpectedDemand">The mean demand over the horizon, with <paramref name="AwaitingSpare"/>.</param>
/// <param name="AwaitingSpare">Parts that have failed and have not been replaced yet.</param>
/// <param name="OnHand">Spares in stock. Null without a stock record, as are the figures that follow.</param>
/// <param name="OnOrder">Spares that are ordered for it, or on their way to it.</param>
/// <param name="OrderQuantity">Its share of the order to place now.</param>
/// <param name="StockOutProbability">The chance of running out within the horizon, if nothing more is ordered.</param>
/// <param name="StockOutAt">When expected demand first passes supply, in UTC.</param>
public sealed record DepotStock(
    string Depot,
    int StockLevel,
    double ExpectedDemand,
    int AwaitingSpare,
    int? OnHand,
    int? OnOrder,
    int? OrderQuantity,
    double? StockOutProbability,
    DateTime? StockOutAt
);

/// <summary>Spares to move between depots. Null stands for the stock or the demand that names no depot.</summary>
/// <param name="From">The depot that gives them.</param>
/// <param name="To">The depot that gets them.</param>
/// <param name="Quantity">The number of spares.</param>
public sealed record StockTransfer(string? From, string? To, long Quantity);

/// <summary>A level that a planner has set.</summary>
/// <param name="Depot">Null for the whole fleet.</param>
/// <param name="StockLevel">The level that is in force.</param>
/// <param name="ComputedLevel">The level that the forecast asks for there.</param>
/// <param name="Until">Its last day; null if it has no end.</param>
/// <param name="Reason">The planner's words.</param>
public sealed record StockOverride(string? Depot, int StockLevel, long ComputedLevel, DateTime? Until, string? Reason);
