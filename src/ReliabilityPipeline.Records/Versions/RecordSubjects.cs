using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Versions;

/// <summary>Tells what a record is about, whatever its type.</summary>
public static class RecordSubjects
{
    /// <summary>Null for a record that names no component, such as a reading or a bare fault code.</summary>
    public static string? NamedComponent(this FieldRecord record) =>
        record switch
        {
            ComponentBoundRecord bound => bound.Component,
            WarrantyRecord claim => claim.Component,
            DiagnosticRecord diagnostic => diagnostic.Component,
            CompleteRecord complete => complete.Component,
            CoverRecord cover => cover.Component,
            _ => null,
        };
}
