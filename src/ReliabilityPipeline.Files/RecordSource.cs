using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Naming;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files;

/// <summary>The records of one table or file of messages, before their names are matched to those of others.</summary>
/// <param name="Records">They can be gone through again.</param>
internal sealed record RecordSource(InputFile File, TableReading Reading, IEnumerable<RawRecord> Records)
{
    /// <summary>
    /// Those that bring a name into being: of a vehicle, of a part or, for a stock count, of a depot.
    /// </summary>
    public IEnumerable<RawRecord> Declarations =>
        MayHold(Declares) ? Records.Where(record => Declares(RecordNames.Of(record).Type)) : [];

    public bool MayNameParts => MayHold(type => type is not (VehicleRecord.TypeName or UsageRecord.TypeName));

    /// <summary>Whether it has an odometer whose unit is not given.</summary>
    public bool HasBareOdometer { get; init; }

    /// <summary>Whether it has an odometer whose unit is given.</summary>
    public bool HasOdometerWithUnit { get; init; }

    /// <summary>What else to say of it, once it has been read.</summary>
    public Func<IEnumerable<string>> Remarks { get; init; } = () => [];

    /// <summary>Issues that name declared vehicles are repairs, and say more if they are read as such.</summary>
    public void WarnOfUnusedVehicles(NameBook vehicles)
    {
        var unused = Reading.Columns.Where(column => column is { Field: null, Samples.Count: > 0 });
        var named = unused.FirstOrDefault(column => column.Samples.All(value => vehicles.Match(value) is not null));
        if (Reading.Types is [IssueRecord.TypeName] && named is not null)
        {
            File.Warn(
                $"column {Names.Quote(named.Heading)} names vehicles, but the rows are taken as issues to none; "
                    + $"to read them as repairs, give --map \"vehicle={named.Heading}\""
            );
        }
    }

    private static bool Declares(string? type) =>
        type is VehicleRecord.TypeName or ComponentRecord.TypeName or StockRecord.TypeName;

    private bool MayHold(Func<string, bool> isWanted) => Reading.Types.Count == 0 || Reading.Types.Any(isWanted);
}
