using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Input;

namespace ReliabilityPipeline.Files.Layouts;

/// <summary>
/// What every layout of records hands on: the drafts of one table or file of messages, before their names
/// are matched to those of others.
/// </summary>
/// <param name="Records">They can be gone through again.</param>
internal sealed record RecordSource(InputFile File, TableReading Reading, IEnumerable<RecordDraft> Records)
{
    public bool MayNameParts => MayHold(type => type is not (VehicleRecord.TypeName or UsageRecord.TypeName));

    /// <summary>Whether it has an odometer whose unit is not given.</summary>
    public bool HasBareOdometer { get; init; }

    /// <summary>Whether it has an odometer whose unit is given.</summary>
    public bool HasOdometerWithUnit { get; init; }

    /// <summary>Whether a row may bring back a spare that was issued to a vehicle.</summary>
    public bool MayHoldReturns { get; init; }

    public bool HoldsMessages { get; init; }

    /// <summary>How far the clock of its issues or claims is ahead of UTC, if their times say.</summary>
    public TimeSpan? UtcOffset { get; init; }

    public LeftOutRows LeftOut { get; init; } = new();

    /// <summary>What else to say of it, once it has been read.</summary>
    public Func<IEnumerable<string>> Remarks { get; init; } = () => [];

    /// <summary>False only if its table is known to give none of these types.</summary>
    public bool MayHold(Func<string, bool> isWanted) => Reading.Types.Count == 0 || Reading.Types.Any(isWanted);
}
