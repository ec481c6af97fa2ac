namespace ReliabilityPipeline.Contracts.Records;

/// <summary>
/// A reading of a vehicle's <see cref="VehicleEventRecord.Counters"/>, of which it needs at least one.
/// </summary>
public sealed record UsageRecord() : VehicleEventRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "usage";
}
