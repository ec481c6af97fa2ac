using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Spelling;

/// <summary>Counts a table's records, to say what it holds: "50 claims for 3 parts on 30 vehicles".</summary>
internal sealed class RecordTally
{
    private static readonly OrderedDictionary<string, string> Nouns = Lexicon.Section("nouns");

    private readonly OrderedDictionary<string, long> _records = [];
    private readonly HashSet<string> _vehicles = [];
    private readonly HashSet<string> _parts = [];

    public void Add(RecordDraft record)
    {
        if (record is not { Type: { } type, IsVoid: false } || !Nouns.ContainsKey(type))
        {
            return;
        }

        _records[type] = _records.GetValueOrDefault(type) + 1;
        _vehicles.UnionWith(record.Text("vehicle") is { } vehicle ? [vehicle] : []);
        _parts.UnionWith(record.Text("component") is { } part ? [part] : []);
    }

    public override string ToString()
    {
        // A table of claims may declare its vehicle again in every row.
        var most = new Dictionary<string, long> { ["vehicle"] = _vehicles.Count, ["component"] = _parts.Count };
        var contents = _records.Select(count =>
            Names.Counted(
                Math.Min(count.Value, most.GetValueOrDefault(count.Key, long.MaxValue)),
                Nouns[count.Key].Trim()
            )
        );
        var tellsParts = _parts.Count > 1 && !_records.ContainsKey(ComponentRecord.TypeName);
        var tellsVehicles = _vehicles.Count > 0 && !_records.ContainsKey(VehicleRecord.TypeName);

        return string.Join(", ", contents.DefaultIfEmpty("no records"))
            + (tellsParts ? $" for {_parts.Count} parts" : "")
            + (tellsVehicles ? $" on {Names.Counted(_vehicles.Count, "vehicle")}" : "");
    }
}
