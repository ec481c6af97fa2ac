using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>What an event is about: a component, or a fault code where it names none.</summary>
internal readonly record struct Subject(string Name, bool IsCode);

/// <summary>What an event is, as far as counting it needs to know.</summary>
internal enum EventKind : byte
{
    Failure,
    Swap,
    CampaignSwap,
    NoFaultFound,
    ConfirmedCode,
    OtherDiagnostic,
}

/// <summary>An event in brief.</summary>
/// <param name="KnownDay">When it became known, which is never before its day.</param>
internal readonly record struct EventOutline(double Day, double KnownDay, EventKind Kind, bool TakesSpare)
{
    public bool IsClaim => Kind < EventKind.ConfirmedCode;

    public static EventOutline Of(VehicleEventRecord record)
    {
        var claim = record as WarrantyRecord;
        var kind = record switch
        {
            WarrantyRecord { Outcome: ClaimOutcome.NoFaultFound } => EventKind.NoFaultFound,
            WarrantyRecord { Campaign: not null } => EventKind.CampaignSwap,
            WarrantyRecord { Outcome: ClaimOutcome.Preventive } => EventKind.Swap,
            WarrantyRecord => EventKind.Failure,
            DiagnosticRecord { Status: DiagnosticStatus.Confirmed }
            or DiagnosticRecord { Status: null, Code: not null } => EventKind.ConfirmedCode,
            _ => EventKind.OtherDiagnostic,
        };
        var day = Days.Of(record.At);
        var takesSpare = claim is not null && (claim.TakesSpare ?? kind != EventKind.NoFaultFound);
        return new EventOutline(day, Math.Max(day, Days.Of(claim?.ReportedAt ?? record.At)), kind, takesSpare);
    }
}
