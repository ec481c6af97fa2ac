namespace ReliabilityPipeline.Contracts.Records;

/// <summary>
/// Says that the records are complete up to a time, so that the quiet days before it count as days without demand. The
/// newest holds.
/// </summary>
public sealed record CompleteRecord() : FieldRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "complete";

    /// <summary>The time. A record dated in the future waits until then.</summary>
    public required DateTime Until { get; init; }
}
