namespace ReliabilityPipeline.Contracts.Records;

/// <summary>
/// A stock count. The newest for each depot holds, and several of that time add up as bins. One without a depot is the
/// whole fleet's.
/// </summary>
public sealed record StockRecord() : ComponentBoundRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "stock";

    /// <summary>When the spares were counted.</summary>
    public required DateTime At { get; init; }

    /// <summary>The number of spares in stock; negative for spares that are owed.</summary>
    public required double OnHand { get; init; }

    /// <summary>Where they are held, named as in <see cref="VehicleRecord.Depot"/>.</summary>
    public string? Depot { get; init; }

    /// <summary>All the open orders of this place. Null says nothing about them.</summary>
    public IReadOnlyList<StockOrder>? Orders { get; init; }

    /// <summary>How much of <see cref="OnHand"/> cannot be used, such as lots in quarantine.</summary>
    public double? Unusable { get; init; }
}

/// <summary>Spares that are on their way.</summary>
/// <param name="Quantity">The number of spares.</param>
/// <param name="DueAt">When they are to be delivered.</param>
public sealed record StockOrder(int Quantity, DateTime DueAt);
