using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Histories;

public static class RecordSubjects
{
    /// <summary>Null for a record that names no component, such as a reading or a bare fault code.</summary>
    public static string? NamedComponent(this FieldRecord record) =>
        (record as ComponentBoundRecord)?.Component
        ?? (record as WarrantyRecord)?.Component
        ?? (record as DiagnosticRecord)?.Component;
}
