namespace ReliabilityPipeline.Contracts.Records;

/// <summary>
/// Spares that left the shelf with no vehicle named, as in a stores ledger or counter sales. They are demand on top of
/// the claims, so a spare that has a claim must not be sent as an issue too.
/// </summary>
public sealed record IssueRecord() : ComponentBoundRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "issue";

    /// <summary>When they were taken. A record dated in the future waits until then.</summary>
    public required DateTime At { get; init; }

    /// <summary>In the part's unit of issue; negative for spares that were returned.</summary>
    public double Quantity { get; init; } = 1;

    /// <summary>Where they were taken, named as in <see cref="StockRecord.Depot"/>.</summary>
    public string? Depot { get; init; }
}
