namespace ReliabilityPipeline.Contracts.Records;

/// <summary>Declares a stretch of history to be normal. Drift is measured from the newest such record on.</summary>
public sealed record BaselineRecord() : ComponentBoundRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "baseline";

    /// <summary>The start of the stretch; the start of the data when null.</summary>
    public DateTime? From { get; init; }

    /// <summary>The end of the stretch, which must not be before its start.</summary>
    public required DateTime Until { get; init; }
}
