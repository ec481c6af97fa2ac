namespace ReliabilityPipeline.Contracts.Records;

/// <summary>Spares that are ordered from a supplier. They are on order until receipts or a count show them.</summary>
public sealed record OrderRecord() : ComponentBoundRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "order";

    /// <summary>When it was placed. A record dated in the future waits until then.</summary>
    public required DateTime At { get; init; }

    /// <summary>All that was ordered, in the part's unit of issue.</summary>
    public required double Quantity { get; init; }

    /// <summary>When it is to be delivered; one lead time after <see cref="At"/> when null.</summary>
    public DateTime? DueAt { get; init; }

    /// <summary>Where it is to be delivered, named as in <see cref="StockRecord.Depot"/>.</summary>
    public string? Depot { get; init; }

    /// <summary>Who is to deliver it.</summary>
    public string? Supplier { get; init; }

    /// <summary>The price agreed for one unit of issue.</summary>
    public double? UnitCost { get; init; }

    /// <summary>The currency of that price, such as EUR.</summary>
    public string? Currency { get; init; }

    /// <summary>The number of the purchase order, which its lines share.</summary>
    public string? Number { get; init; }

    /// <summary>How much has come so far. Receipts for the same spares are not added to it.</summary>
    public double? Received { get; init; }

    /// <summary>From this time no more is expected: the rest is cancelled.</summary>
    public DateTime? ClosedAt { get; init; }

    /// <summary>The id of the purchase plan with which it was placed.</summary>
    public string? Plan { get; init; }

    /// <summary>The date of the data that its plan was made from, which says whose budget it has spent.</summary>
    public DateTime? PlanAsOf { get; init; }
}
