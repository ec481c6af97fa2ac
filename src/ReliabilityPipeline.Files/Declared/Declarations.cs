using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Files.Declared;

/// <summary>The vehicles, parts and depots that a store and the files of an import declare between them.</summary>
internal sealed class Declarations
{
    private readonly Dictionary<string, ComponentRecord> _components = [];

    public NameBook Vehicles { get; } = new();

    public NameBook Parts { get; } = new();

    public NameBook Depots { get; } = new();

    public IEnumerable<string> Scales => _components.Values.Select(component => component.Scale).Distinct();

    public ComponentRecord? Component(string name) => _components.GetValueOrDefault(Parts.Match(name) ?? name);

    /// <summary>What is stored keeps its spelling.</summary>
    public void AddStored(IEnumerable<FieldRecord> stored)
    {
        foreach (var record in stored.OrderBy(record => !RecordVersion.IsImplied(record)).ThenBy(r => r.Revision))
        {
            if (record is VehicleRecord vehicle)
            {
                Vehicles.Add(vehicle.Vehicle);
            }

            if (record is ComponentRecord component)
            {
                Parts.Add(component.Component);
                Remember(component);
            }

            if (DepotOf(record) is { } depot)
            {
                Depots.Add(depot);
            }
        }
    }

    /// <summary>A new declaration takes the spelling of its known twin.</summary>
    public void AddNew(List<FieldRecord> declarations)
    {
        var vehicles = declarations.OfType<VehicleRecord>();
        AddNames(Vehicles, vehicles, vehicle => vehicle.Vehicle, vehicle => vehicle.InServiceAt ?? vehicle.BuiltAt);

        var components = declarations.OfType<ComponentRecord>().ToList();
        AddNames(Parts, components, component => component.Component, Content);
        components.ForEach(Remember);

        AddCommonestSpellings(Depots, declarations.Select(DepotOf).OfType<string>());

        static object Content(ComponentRecord component) =>
            RecordVersion.Of(component with { Id = "", Component = "" });
    }

    /// <summary>Adds each name that has no known twin, as it is most often spelt, and returns those.</summary>
    public static List<string> AddCommonestSpellings(NameBook book, IEnumerable<string> mentions)
    {
        var commonestFirst = mentions
            .CountBy(name => name)
            .OrderByDescending(spelling => spelling.Value)
            .ThenBy(spelling => spelling.Key, StringComparer.Ordinal);

        var added = new List<string>();
        foreach (var (name, _) in commonestFirst.Where(spelling => book.Match(spelling.Key) is null))
        {
            book.Add(name);
            added.Add(name);
        }

        return added;
    }

    private static string? DepotOf(FieldRecord record) =>
        (record as VehicleRecord)?.Depot ?? (record as StockRecord)?.Depot;

    /// <summary>Twins that are declared side by side, and differently, are meant to be two things.</summary>
    private static void AddNames<T>(
        NameBook book,
        IEnumerable<T> records,
        Func<T, string> name,
        Func<T, object?> content
    )
    {
        foreach (var twins in records.GroupBy(record => NameKeys.TwinKey(name(record))))
        {
            var spellings = twins.Select(name).ToList();
            var areDistinct = spellings.Distinct().Count() > 1 && twins.DistinctBy(content).Count() > 1;
            if (areDistinct)
            {
                spellings.ForEach(book.Add);
            }
            else
            {
                AddCommonestSpellings(book, spellings);
            }
        }
    }

    private void Remember(ComponentRecord component)
    {
        _components[Parts.Match(component.Component) ?? component.Component] = component;

        // An older part number needs no declaration of its own.
        foreach (var older in component.Replaces ?? [])
        {
            Parts.Add(older);
        }
    }
}
