using ReliabilityPipeline.Fleet.Supplies;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>How an order stands.</summary>
public enum OrderState
{
    Open,
    PartlyReceived,
    Late,

    /// <summary>So late that it may never come, and is not counted on.</summary>
    GivenUp,
}

/// <summary>An order or a transfer that has not all arrived.</summary>
public sealed record OpenOrder
{
    /// <summary>Of its record; null for an order that only a count lists.</summary>
    public required string? Id { get; init; }

    public required string Component { get; init; }

    /// <summary>What is still to come.</summary>
    public required double Quantity { get; init; }

    public required double Ordered { get; init; }

    /// <summary>By receipts, and by what counts have shown.</summary>
    public required double Received { get; init; }

    public required DateTime DueAt { get; init; }

    public required OrderState State { get; init; }

    public DateTime? At { get; init; }

    public string? Depot { get; init; }

    /// <summary>The depot that a transfer comes from; null for an order.</summary>
    public string? From { get; init; }

    public string? Supplier { get; init; }

    public string? Number { get; init; }

    public double? UnitCost { get; init; }

    public string? Currency { get; init; }

    public string? Plan { get; init; }

    internal static OpenOrder Of(Inbound inbound, OrderState state) =>
        new()
        {
            Id = inbound.Order?.Id ?? inbound.Transfer?.Id,
            Component = inbound.Number,
            Quantity = inbound.Open,
            Ordered = inbound.Quantity,
            Received = inbound.Arrived,
            DueAt = inbound.DueAt,
            State = state,
            At = inbound.Order?.At ?? inbound.Transfer?.At,
            Depot = inbound.Depot,
            From = inbound.Transfer?.From,
            Supplier = inbound.Order?.Supplier,
            Number = inbound.Order?.Number,
            UnitCost = inbound.Order?.UnitCost,
            Currency = inbound.Order?.Currency,
            Plan = inbound.Plan,
        };
}
