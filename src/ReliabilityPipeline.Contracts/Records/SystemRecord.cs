namespace ReliabilityPipeline.Contracts.Records;

/// <summary>A reliability block diagram over components and other systems.</summary>
public sealed record SystemRecord() : FieldRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "system";

    /// <summary>The system's name, by which other diagrams can take it as a member.</summary>
    public required string System { get; init; }

    /// <summary>Which members must work for the system to work.</summary>
    public required DiagramBlock Diagram { get; init; }

    /// <summary>How long a system of new parts has to last; 365 days by default.</summary>
    public double MissionDays { get; init; } = 365;
}

/// <summary>
/// A block of a diagram. Exactly one of the four is set. Each mention of a member is a separate, independent part.
/// </summary>
/// <param name="Member">The name of a component or a system.</param>
/// <param name="Series">Blocks that must all work.</param>
/// <param name="Parallel">Blocks of which one must work.</param>
/// <param name="KOutOfN">Blocks of which a given number must work.</param>
public sealed record DiagramBlock(
    string? Member = null,
    IReadOnlyList<DiagramBlock>? Series = null,
    IReadOnlyList<DiagramBlock>? Parallel = null,
    KOutOfN? KOutOfN = null
);

/// <summary>Works while at least <paramref name="K"/> of its blocks do.</summary>
/// <param name="K">From 1 to the number of blocks.</param>
/// <param name="Of">The blocks, which fail independently.</param>
public sealed record KOutOfN(int K, IReadOnlyList<DiagramBlock> Of);
