namespace ReliabilityPipeline.Contracts.Events;

public sealed record StockUpdated : PipelineEvent
{
    /// <summary>Enough for the horizon with probability <see cref="ServiceLevel"/>. Null withdraws an earlier level; the warnings say why.</summary>
    public required int? StockLevel { get; init; }

    public required int? PreviousStockLevel { get; init; }

    public required double ServiceLevel { get; init; }

    /// <summary>Lead time plus review period.</summary>
    public required double HorizonDays { get; init; }

    /// <summary>Includes <see cref="AwaitingSpare"/>.</summary>
    public required double? ExpectedDemand { get; init; }

    public int AwaitingSpare { get; init; }

    /// <summary>Null without a stock record, as are the other figures that need one.</summary>
    public int? OnHand { get; init; }

    /// <summary>Due within the horizon.</summary>
    public int? OnOrder { get; init; }

    /// <summary>The order to place now.</summary>
    public int? OrderQuantity { get; init; }

    /// <summary>Within the horizon, if nothing more is ordered.</summary>
    public double? StockOutProbability { get; init; }

    /// <summary>When expected demand first passes supply.</summary>
    public DateTime? StockOutAt { get; init; }

    public IReadOnlyList<DepotStock> Depots { get; init; } = [];

    public required int ModelVersion { get; init; }

    public required int ForecastVersion { get; init; }

    /// <summary>Reasons to doubt the level.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The same figures for a depot that must serve its own vehicles.</summary>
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
