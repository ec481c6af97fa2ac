using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Removals;

/// <summary>Why a part was taken out.</summary>
internal enum RemovalCause
{
    Failure,
    Preventive,
    NoFaultFound,
}

/// <summary>A part taken out of use, as its records tell it.</summary>
/// <param name="First">The record at which the old part stopped.</param>
/// <param name="Renewal">The record at which the new part started; null while a spare is awaited.</param>
internal sealed record Removal(
    VehicleEventRecord First,
    VehicleEventRecord? Renewal,
    RemovalCause Cause,
    string? Position
)
{
    /// <summary>When its last fault code was cleared, if it was.</summary>
    public DateTime? ClearedAt { get; init; }

    public bool IsFailure => Cause == RemovalCause.Failure;

    public WarrantyRecord? Claim => Renewal as WarrantyRecord;

    /// <summary>Unless its claim says otherwise, every removal does but one in which no fault was found.</summary>
    public bool TakesSpare => Claim?.TakesSpare ?? Cause != RemovalCause.NoFaultFound;

    /// <summary>When the failure became known. A fault code is known at once.</summary>
    public DateTime KnownAt => (First as WarrantyRecord)?.ReportedAt ?? First.At;
}

/// <summary>A removal, once it has been played through its vehicle's parts.</summary>
/// <param name="Day">When the old part stopped.</param>
/// <param name="RenewedDay">When the new part was fitted; infinite while it is awaited.</param>
/// <param name="IsWatched">It fell in its vehicle's window, from which demand is learnt.</param>
/// <param name="Life">The index of the life that it ended; null if that had no watched length.</param>
internal readonly record struct PartRemoval(
    int Vehicle,
    double Day,
    double RenewedDay,
    RemovalCause Cause,
    bool TakesSpare,
    bool IsWatched,
    int? Life
)
{
    /// <summary>The part number of the spare, where a claim names it.</summary>
    public string? Number { get; init; }

    /// <summary>The campaign that its claim names.</summary>
    public string? Campaign { get; init; }

    /// <summary>It fell where the records are complete now, which is wider than the watch once a cover is extended.</summary>
    public bool IsOnRecord { get; init; }
}
