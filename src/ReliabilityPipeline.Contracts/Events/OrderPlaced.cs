namespace ReliabilityPipeline.Contracts.Events;

/// <summary>
/// Sent as <c>order.placed</c> for each order of a purchase plan that is placed. Orders that arrive as records send
/// none, as their sender knows of them.
/// </summary>
public sealed record OrderPlaced : PipelineEvent
{
    /// <summary>The id of the order's record, which a receipt may name.</summary>
    public required string Order { get; init; }

    /// <summary>The number of the purchase order, which one supplier's lines of a plan share.</summary>
    public required string Number { get; init; }

    /// <summary>The id of the placed plan.</summary>
    public required string Plan { get; init; }

    /// <summary>In the part's unit of issue.</summary>
    public required double Quantity { get; init; }

    /// <summary>When it is to be delivered, in UTC.</summary>
    public required DateTime DueAt { get; init; }

    /// <summary>Where it is to be delivered; null if the fleet shares one stock.</summary>
    public string? Depot { get; init; }

    /// <summary>Null if the component names none.</summary>
    public string? Supplier { get; init; }

    /// <summary>The price of one unit; null if the component has none.</summary>
    public double? UnitCost { get; init; }

    /// <summary>The currency of that price; null if it has no name.</summary>
    public string? Currency { get; init; }
}
