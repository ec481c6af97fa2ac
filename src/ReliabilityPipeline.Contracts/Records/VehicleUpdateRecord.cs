using System.Text.Json;

namespace ReliabilityPipeline.Contracts.Records;

/// <summary>Changes some fields of a <see cref="VehicleRecord"/>, whatever its id.</summary>
public sealed record VehicleUpdateRecord() : VehicleBoundRecord(TypeName), IUpdateRecord
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "vehicle-update";

    /// <inheritdoc/>
    public required DateTime At { get; init; }

    /// <inheritdoc/>
    public required JsonElement Set { get; init; }
}
