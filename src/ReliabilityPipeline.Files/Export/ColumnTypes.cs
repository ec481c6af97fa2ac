using System.Text.Json.Serialization.Metadata;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Records.Json;

namespace ReliabilityPipeline.Files.Export;

/// <summary>The type of each column, from the types that the rows were written from.</summary>
/// <remarks>Going by the values would give a column another type in a month when it is empty.</remarks>
public sealed class ColumnTypes
{
    private static readonly JsonSerializerOptions Json = new(PipelineJson.Options)
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
    };

    private readonly OrderedDictionary<string, Type> _declared = [];

    /// <summary>Of fields such as <c>counters</c>, whose columns only the rows can name.</summary>
    private readonly Dictionary<string, Type> _ofMaps = [];

    public ColumnTypes(IEnumerable<Type> shapes)
    {
        foreach (var field in shapes.SelectMany(FieldsOf))
        {
            var type = Nullable.GetUnderlyingType(field.PropertyType) ?? field.PropertyType;
            if (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyDictionary<,>))
            {
                _ofMaps[field.Name] = Stored(type.GenericTypeArguments[1]);
            }
            else if (FieldsOf(type) is { Count: > 0 } inner && !JsonValues.StaysWhole(field.Name))
            {
                inner.ForEach(nested => Declare($"{field.Name}.{nested.Name}", nested.PropertyType));
            }
            else
            {
                Declare(field.Name, type);
            }
        }
    }

    public static IReadOnlyList<Type> RecordShapes { get; } =
    [
        .. typeof(FieldRecord)
            .Assembly.GetExportedTypes()
            .Where(type => type.IsSealed && type.IsSubclassOf(typeof(FieldRecord))),
    ];

    public IEnumerable<string> Declared => _declared.Keys;

    /// <summary>Whether it is a field, or an entry of one that takes any names.</summary>
    public bool Knows(string column)
    {
        var outer = column.Split('.', 2)[0];
        return _declared.ContainsKey(column)
            || _ofMaps.ContainsKey(outer)
            || (JsonValues.StaysWhole(outer) && _declared.ContainsKey(outer));
    }

    /// <summary>Null for the name of an object, which a row has only where that object is null.</summary>
    public Type? Of(string column) =>
        _declared.GetValueOrDefault(column)
        ?? (column.Split('.', 2) is [var map, _] ? _ofMaps.GetValueOrDefault(map, typeof(string)) : null);

    private static List<JsonPropertyInfo> FieldsOf(Type type) =>
        [.. Json.GetTypeInfo(type).Properties.Where(field => field.Get is not null)];

    /// <summary>Anything else, such as a list, is its JSON.</summary>
    private static Type Stored(Type type) =>
        type == typeof(int) ? typeof(long)
        : type == typeof(long) || type == typeof(double) || type == typeof(bool) || type == typeof(DateTime) ? type
        : typeof(string);

    /// <summary>Where kinds of row disagree, the type is one that holds both.</summary>
    private void Declare(string column, Type declared)
    {
        var type = Stored(Nullable.GetUnderlyingType(declared) ?? declared);
        Type[] both = [type, _declared.GetValueOrDefault(column, type)];
        var areNumbers = Array.TrueForAll(both, one => one == typeof(long) || one == typeof(double));

        _declared[column] =
            both[0] == both[1] ? type
            : areNumbers ? typeof(double)
            : typeof(string);
    }
}
