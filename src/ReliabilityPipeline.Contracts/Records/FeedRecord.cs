namespace ReliabilityPipeline.Contracts.Records;

/// <summary>
/// Says that some parts' records come together, as in one export, and may lag behind those of other parts. One part's
/// silence is believed only while others of its feed go on. Two records that share a part are one feed.
/// </summary>
public sealed record FeedRecord() : FieldRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "feed";

    /// <summary>The kind of record that the feed brings.</summary>
    public required DemandSource Source { get; init; }

    /// <summary>The parts whose records come together.</summary>
    public IReadOnlyList<string>? Components { get; init; }

    /// <summary>
    /// The day of its first record. Parts that have older records, which no other of these accounts for, go on in the
    /// feed that brought those: one month's export lacks the slow parts, and sets nothing apart.
    /// </summary>
    public DateTime? From { get; init; }

    /// <summary>A depot whose issues come on their own, so that its silence is a lag and no closing.</summary>
    public string? Depot { get; init; }
}
