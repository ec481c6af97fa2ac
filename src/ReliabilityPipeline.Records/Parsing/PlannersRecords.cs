using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Parsing;

/// <summary>
/// The records that set the levels outright, whatever the forecast says. A system that only feeds records may neither
/// send nor retract them.
/// </summary>
public static class PlannersRecords
{
    /// <summary>Makes a reject of such a record, and gives any other item back.</summary>
    public static ParsedRecord Refused(ParsedRecord item) => Refused(item, item.Bytes);

    /// <summary>Reads values as <paramref name="map"/> does, or as records, and refuses the planners'.</summary>
    public static Func<RawRecord, IEnumerable<ParsedRecord>> Refusing(
        Func<RawRecord, IEnumerable<ParsedRecord>>? map
    ) =>
        value =>
            map is null
                ? [Refused(RecordParser.Parse(value.Bytes, value.Line))]
                : map(value).Select(item => Refused(item, value.Bytes));

    /// <param name="sent">What the reject keeps.</param>
    private static ParsedRecord Refused(ParsedRecord item, ReadOnlyMemory<byte> sent)
    {
        if (item.Record?.Type is not (OverrideRecord.TypeName or AimRecord.TypeName))
        {
            return item;
        }

        var reason = $"an {item.Record.Type} needs the plan scope; send it again with a planner's key or role";
        return new ParsedRecord(sent, Record: null, reason, item.Line);
    }
}
