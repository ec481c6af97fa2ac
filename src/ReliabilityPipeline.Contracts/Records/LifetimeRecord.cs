namespace ReliabilityPipeline.Contracts.Records;

/// <summary>
/// A life given directly: <see cref="Time"/> with <see cref="Event"/>, or <see cref="Lower"/> with <see cref="Upper"/>.
/// Ages are on the component's scale.
/// </summary>
public sealed record LifetimeRecord() : ComponentBoundRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "lifetime";

    /// <summary>The age at failure, or at which a survivor was last seen.</summary>
    public double? Time { get; init; }

    /// <summary>1 (the default) for a failure, 0 for a survivor.</summary>
    public int? Event { get; init; }

    /// <summary>The last age at which the part is known to have worked.</summary>
    public double? Lower { get; init; }

    /// <summary>The first age at which the part is known to have failed; null for a survivor.</summary>
    public double? Upper { get; init; }

    /// <summary>The age from which the part was watched; 0, the default, is from new.</summary>
    public double Entry { get; init; }

    /// <summary>How many parts had this life; 1 by default.</summary>
    public double Count { get; init; } = 1;

    /// <summary>The cause of failure, where known.</summary>
    public string? Mode { get; init; }

    /// <summary>
    /// With survivors: how many parts of this age are in the field now. Where no vehicle carries the component, the
    /// stock level is for these.
    /// </summary>
    public int? InService { get; init; }
}
