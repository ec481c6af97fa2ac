namespace ReliabilityPipeline.Contracts.Records;

/// <summary>The state of a fault code.</summary>
public enum DiagnosticStatus
{
    /// <summary>The part has failed. This opens an episode, to which repeats and a claim belong.</summary>
    Confirmed,

    /// <summary>The fault is suspected, and does not count as a failure.</summary>
    Pending,

    /// <summary>The code has gone. Without a claim, the part's successor starts at the last clearing.</summary>
    Cleared,
}

/// <summary>
/// A vehicle's own report of a fault, of measured wear, or of both. It needs a <see cref="Component"/> or a
/// <see cref="Code"/>.
/// </summary>
public sealed record DiagnosticRecord() : VehicleEventRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "diagnostic";

    /// <summary>The component that it is about; when null, <see cref="Code"/> tells.</summary>
    public string? Component { get; init; }

    /// <summary>The fault code, which is looked up in <see cref="ComponentRecord.FaultCodes"/>.</summary>
    public string? Code { get; init; }

    /// <summary>Confirmed by default when a code is given; a record with neither only carries measurements.</summary>
    public DiagnosticStatus? Status { get; init; }

    /// <summary>Which part, where the vehicle carries several.</summary>
    public string? Position { get; init; }

    /// <summary>Wear since new, by characteristic.</summary>
    public IReadOnlyDictionary<string, double>? Measurements { get; init; }
}
