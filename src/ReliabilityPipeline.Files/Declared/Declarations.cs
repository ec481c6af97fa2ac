using System.Text.Json.Nodes;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Files.Declared;

/// <summary>The vehicles, parts and depots that a store and the files of an import declare between them.</summary>
internal sealed class Declarations
{
    /// <summary>By part, the fields that someone has stated, without those that only have their defaults.</summary>
    private readonly Dictionary<string, JsonObject> _terms = [];

    private readonly NameBook _storedParts = new();

    public NameBook Vehicles { get; } = new();
    public NameBook Parts { get; } = new();
    public NameBook Depots { get; } = new();

    /// <summary>The parts that have a declaration of their own.</summary>
    public IEnumerable<string> Components => _terms.Keys;

    public bool IsStored(string part) => _storedParts.Match(part) is not null;

    /// <summary>Null if the part is not declared.</summary>
    public JsonObject? TermsOf(string part) => _terms.GetValueOrDefault(Parts.Match(part) ?? part);

    /// <summary>What is stored keeps its spelling.</summary>
    /// <param name="stated">By part, the names of the fields that were stated. Of any other part, all were.</param>
    public void AddStored(IEnumerable<FieldRecord> stored, IReadOnlyDictionary<string, string[]> stated)
    {
        var ordered = stored.OrderBy(record => !RecordVersion.IsImplied(record)).ThenBy(record => record.Revision);
        foreach (var record in ordered)
        {
            Vehicles.Add((record as VehicleRecord)?.Vehicle);
            Depots.Add(DepotOf(record));
            if (record is ComponentRecord part)
            {
                Parts.Add(part.Component);
                _storedParts.Add(part.Component);
                var names = stated.GetValueOrDefault(part.Component)?.Select(Names.Fold);
                var fields = JsonMerge.FieldsOf(part);
                Remember(part, fields.Where(field => names?.Contains(Names.Fold(field.Key)) is not false));
            }
        }
    }

    /// <summary>A new declaration takes the spelling of its known twin.</summary>
    public void AddNew(List<ParsedRecord> rows)
    {
        var records = rows.ConvertAll(row => row.Record!);
        var vehicles = records.OfType<VehicleRecord>();
        var parts = records.OfType<ComponentRecord>();
        AddNames(Vehicles, vehicles.Select(vehicle => (vehicle.Vehicle, vehicle.InServiceAt ?? vehicle.BuiltAt)));
        AddNames(
            Parts,
            parts.Select(part => (part.Component, RecordVersion.Of(part with { Id = "", Component = "" })))
        );
        Depots.AddCommonest(records.Select(DepotOf).OfType<string>());
        foreach (var row in rows.Where(row => row.Record is ComponentRecord))
        {
            Remember((ComponentRecord)row.Record!, StatedFields.AsObject(StatedFields.Of(row.Record!, row.Bytes))!);
        }
    }

    private static string? DepotOf(FieldRecord record) =>
        (record as VehicleRecord)?.Depot ?? (record as StockRecord)?.Depot ?? (record as IssueRecord)?.Depot;

    /// <summary>Twins that are declared side by side are two things if they differ in content or in zeros.</summary>
    private static void AddNames<T>(NameBook book, IEnumerable<(string Name, T Content)> declared)
    {
        foreach (var twins in declared.GroupBy(one => NameKeys.TwinKey(one.Name)))
        {
            var spellings = twins.Select(one => one.Name).ToList();
            var areNumbers = spellings.TrueForAll(name => name.All(char.IsAsciiDigit));
            if (spellings.Distinct().Count() > 1 && (areNumbers || twins.DistinctBy(one => one.Content).Count() > 1))
            {
                spellings.ForEach(book.Add);
            }
            else
            {
                book.AddCommonest(spellings);
            }
        }
    }

    private void Remember(ComponentRecord part, IEnumerable<KeyValuePair<string, JsonNode?>> stated)
    {
        var name = Parts.Match(part.Component) ?? part.Component;
        _terms.TryAdd(name, []);
        foreach (var (field, value) in stated)
        {
            _terms[name][field] = value?.DeepClone();
        }

        // An older part number needs no declaration of its own.
        Parts.AddCommonest(part.Replaces ?? []);
    }
}
