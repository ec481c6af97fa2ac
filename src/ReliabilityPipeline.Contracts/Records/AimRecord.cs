namespace ReliabilityPipeline.Contracts.Records;

/// <summary>
/// What the whole store's orders aim at. The newest holds, and one that sets nothing gives every part its own service
/// level again.
/// </summary>
public sealed record AimRecord() : FieldRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "aim";

    /// <summary>When it was set. A record dated in the future waits until then.</summary>
    public required DateTime At { get; init; }

    /// <summary>The share of all demand to meet from the shelf, at the least cost.</summary>
    public double? FillRate { get; init; }

    /// <summary>The share of vehicles that are to wait for no spare, at the least cost.</summary>
    public double? Availability { get; init; }

    /// <summary>The most to spend in one round of ordering.</summary>
    public double? Budget { get; init; }
}
