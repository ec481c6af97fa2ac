namespace ReliabilityPipeline.Contracts.Records;

/// <summary>What one currency is worth in another. The newest for a pair holds.</summary>
public sealed record ExchangeRateRecord() : FieldRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "exchange-rate";

    /// <summary>A code such as JPY, as in <see cref="ComponentRecord.Currency"/>.</summary>
    public required string Currency { get; init; }

    /// <summary>The currency in which plans are added up.</summary>
    public required string To { get; init; }

    /// <summary>The units of <see cref="To"/> that one of <see cref="Currency"/> is worth.</summary>
    public required double Rate { get; init; }

    /// <summary>From when it holds. A record dated in the future waits until then.</summary>
    public DateTime? At { get; init; }
}
