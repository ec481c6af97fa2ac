namespace ReliabilityPipeline.Contracts.Records;

/// <summary>Says how a depot gets its spares. One that has no such record buys from the suppliers.</summary>
public sealed record DepotRecord() : FieldRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "depot";

    /// <summary>Its name, as in <see cref="StockRecord.Depot"/>.</summary>
    public required string Depot { get; init; }

    /// <summary>The depot that it draws on, such as a central store.</summary>
    public string? SuppliedBy { get; init; }

    /// <summary>The days that spares take from there.</summary>
    public double? TransferDays { get; init; }
}
