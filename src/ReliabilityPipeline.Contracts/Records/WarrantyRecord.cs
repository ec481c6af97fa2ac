namespace ReliabilityPipeline.Contracts.Records;

/// <summary>What the workshop found.</summary>
public enum ClaimOutcome
{
    /// <summary>The part had failed, and was replaced.</summary>
    Failure,

    /// <summary>The part was replaced while it still worked, so it counts as a survivor.</summary>
    Preventive,

    /// <summary>The part was sound. This cancels the episode that a fault code opened.</summary>
    NoFaultFound,
}

/// <summary>A claim for a repair. Two claims are two failures, even on one day.</summary>
public sealed record WarrantyRecord() : VehicleEventRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "warranty";

    /// <summary>The name of the component that was claimed for.</summary>
    public required string Component { get; init; }

    /// <summary>What the workshop found; a failure by default.</summary>
    public ClaimOutcome Outcome { get; init; }

    /// <summary>
    /// When the claim became known, on or after the day of the repair. The reporting delay is estimated from these
    /// dates.
    /// </summary>
    public DateTime? ReportedAt { get; init; }

    /// <summary>Which part, where the vehicle carries several; the oldest when null.</summary>
    public string? Position { get; init; }

    /// <summary>The cause of failure, where known.</summary>
    public string? Mode { get; init; }

    /// <summary>What the repair cost in all, in the store's currency; the sum of the next two when null.</summary>
    public double? Cost { get; init; }

    /// <summary>The share of <see cref="Cost"/> that went on parts.</summary>
    public double? PartsCost { get; init; }

    /// <summary>The share of <see cref="Cost"/> that went on labour.</summary>
    public double? LabourCost { get; init; }

    /// <summary>
    /// Whether a spare left the shelf. When null, one did unless the outcome is
    /// <see cref="ClaimOutcome.NoFaultFound"/>.
    /// </summary>
    public bool? TakesSpare { get; init; }

    /// <summary>The version, lot or supplier of the part that was fitted. Versions may differ in life.</summary>
    public string? PartVersion { get; init; }

    /// <summary>The recall or campaign under which the part was swapped. Such a claim is no failure.</summary>
    public string? Campaign { get; init; }

    /// <summary>False for a part that was only replaced along with the one that caused the repair.</summary>
    public bool? Causal { get; init; }

    /// <summary>What the technician or the customer said. It is shown with the alerts that the claim is behind.</summary>
    public string? Comment { get; init; }
}
