using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>A part taken out of use.</summary>
/// <param name="First">The record at which the old part stopped.</param>
/// <param name="Renewal">The record at which the new part started; null while a spare is awaited.</param>
internal sealed record Removal(VehicleEventRecord First, VehicleEventRecord? Renewal, bool IsFailure, string? Position)
{
    /// <summary>When the failure became known. A fault code is known at once.</summary>
    public DateTime KnownAt => (First as WarrantyRecord)?.ReportedAt ?? First.At;
}
