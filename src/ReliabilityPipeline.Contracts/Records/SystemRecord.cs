namespace ReliabilityPipeline.Contracts.Records;

/// <summary>A reliability block diagram over components and other systems.</summary>
public sealed record SystemRecord() : FieldRecord(TypeName)
{
    public const string TypeName = "system";

    public required string System { get; init; }

    public required DiagramBlock Diagram { get; init; }

    public double MissionDays { get; init; } = 365;
}

/// <summary>Exactly one of the four is set. Each mention of a member is a separate, independent part.</summary>
/// <param name="Member">A component or a system.</param>
public sealed record DiagramBlock(
    string? Member = null,
    IReadOnlyList<DiagramBlock>? Series = null,
    IReadOnlyList<DiagramBlock>? Parallel = null,
    KOutOfN? KOutOfN = null
);

/// <summary>Works while at least <paramref name="K"/> of its blocks do.</summary>
public sealed record KOutOfN(int K, IReadOnlyList<DiagramBlock> Of);
