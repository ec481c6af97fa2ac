namespace ReliabilityPipeline.Contracts.Records;

/// <summary>
/// Says that the records are complete up to a time, so that the quiet days before it count as days without demand. Of
/// those that speak for a part's source, the newest holds.
/// </summary>
public sealed record CompleteRecord() : FieldRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "complete";

    /// <summary>The time. A record dated in the future waits until then.</summary>
    public required DateTime Until { get; init; }

    /// <summary>Since when they are complete. When null, that is inferred.</summary>
    public DateTime? From { get; init; }

    /// <summary>The one kind of record that it speaks for; all when null.</summary>
    public DemandSource? Source { get; init; }

    /// <summary>The one part that it speaks for; all when null.</summary>
    public string? Component { get; init; }

    /// <summary>
    /// Records after <see cref="Until"/> and up to this time are only some of those to come, so demand is not learnt
    /// from those days. It lapses once four later records of the source have come. When null, it is 90 days on if
    /// <see cref="Source"/> or <see cref="Component"/> is given, and otherwise the record sets no end.
    /// </summary>
    public DateTime? PartialUntil { get; init; }
}
