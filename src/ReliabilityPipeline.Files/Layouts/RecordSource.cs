using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.Files.Layouts;

/// <summary>
/// What every layout of records hands on: the JSON of the records of one table or file of messages, before their names
/// are matched to those of others.
/// </summary>
/// <param name="Records">They can be gone through again.</param>
internal sealed record RecordSource(InputFile File, TableReading Reading, IEnumerable<RawRecord> Records)
{
    public bool MayNameParts => MayHold(type => type is not (VehicleRecord.TypeName or UsageRecord.TypeName));

    /// <summary>Whether it has an odometer whose unit is not given.</summary>
    public bool HasBareOdometer { get; init; }

    /// <summary>Whether it has an odometer whose unit is given.</summary>
    public bool HasOdometerWithUnit { get; init; }

    /// <summary>What else to say of it, once it has been read.</summary>
    public Func<IEnumerable<string>> Remarks { get; init; } = () => [];

    /// <summary>False only if its table is known to give none of these types.</summary>
    public bool MayHold(Func<string, bool> isWanted) => Reading.Types.Count == 0 || Reading.Types.Any(isWanted);
}
