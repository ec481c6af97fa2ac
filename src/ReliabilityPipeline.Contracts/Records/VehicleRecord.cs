namespace ReliabilityPipeline.Contracts.Records;

/// <summary>Declares a vehicle. Its parts are new, and its counters 0, when it enters service.</summary>
public sealed record VehicleRecord() : VehicleBoundRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "vehicle";

    /// <summary>
    /// When the vehicle entered service. After the newest event, this is a planned delivery. It may be left out only if
    /// <see cref="BuiltAt"/> is given.
    /// </summary>
    public DateTime? InServiceAt { get; init; }

    /// <summary>
    /// When it was built. Without <see cref="InServiceAt"/>, service starts after a wait from the fleet's own
    /// distribution.
    /// </summary>
    public DateTime? BuiltAt { get; init; }

    /// <summary>Failures before this time were not recorded.</summary>
    public DateTime? ObservedFrom { get; init; }

    /// <summary>When it leaves service, which ends the observation of its parts and their demand.</summary>
    public DateTime? RetiredAt { get; init; }

    /// <summary>
    /// The vehicle's model, which decides through <see cref="ComponentRecord.Models"/> what it carries.
    /// </summary>
    public string? Model { get; init; }

    /// <summary>The depot that holds its spares.</summary>
    public string? Depot { get; init; }

    /// <summary>
    /// Free labels, such as a production lot. Vehicles that share a value form a cohort, which is watched for drift.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Attributes { get; init; }
}
