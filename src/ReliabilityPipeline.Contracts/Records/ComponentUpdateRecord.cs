using System.Text.Json;

namespace ReliabilityPipeline.Contracts.Records;

/// <summary>Changes some fields of a <see cref="ComponentRecord"/>, whatever its id.</summary>
public sealed record ComponentUpdateRecord() : ComponentBoundRecord(TypeName), IUpdateRecord
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "component-update";

    /// <inheritdoc/>
    public required DateTime At { get; init; }

    /// <inheritdoc/>
    public required JsonElement Set { get; init; }
}
