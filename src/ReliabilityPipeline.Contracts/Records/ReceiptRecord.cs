namespace ReliabilityPipeline.Contracts.Records;

/// <summary>Spares that a supplier delivered. They go on the shelf, and come off an order.</summary>
public sealed record ReceiptRecord() : ComponentBoundRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "receipt";

    /// <summary>When they came. A record dated in the future waits until then.</summary>
    public required DateTime At { get; init; }

    /// <summary>In the part's unit of issue; negative for spares that went back to the supplier.</summary>
    public required double Quantity { get; init; }

    /// <summary>Where they came; where their order was to go when null.</summary>
    public string? Depot { get; init; }

    /// <summary>The id or the number of their order; the oldest open order when null.</summary>
    public string? Order { get; init; }
}
