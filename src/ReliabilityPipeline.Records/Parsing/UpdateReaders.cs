using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Json;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Records.Parsing;

/// <summary>Reads updates. Their values are checked by reading them as a declaration that says nothing else.</summary>
internal static class UpdateReaders
{
    /// <summary>The earliest date that a record may hold, so that it contradicts no other.</summary>
    public const string EarliestDate = "1900-01-01";

    private const string SetField = "set";

    public static VehicleUpdateRecord Vehicle(JsonFields fields, string id, int revision) =>
        new()
        {
            Id = id,
            Revision = revision,
            Vehicle = fields.RequiredName("vehicle"),
            At = fields.Time("at") ?? throw fields.Missing("at"),
            Set = Changes(fields, VehicleRecord.TypeName, RecordReaders.Vehicle),
        };

    public static ComponentUpdateRecord Component(JsonFields fields, string id, int revision) =>
        new()
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
            At = fields.Time("at") ?? throw fields.Missing("at"),
            Set = Changes(fields, ComponentRecord.TypeName, RecordReaders.Component),
        };

    /// <summary>
    /// The changes under their own names, in one order, and with their values as they are understood.
    /// </summary>
    /// <param name="subject">The type of the declaration, which is also its field that names the thing.</param>
    private static JsonElement Changes<T>(JsonFields fields, string subject, Func<JsonFields, string, int, T> read)
        where T : FieldRecord
    {
        var given = fields.Take(SetField) ?? throw fields.Missing(SetField);
        if (given.ValueKind != JsonValueKind.Object || given.GetPropertyCount() == 0)
        {
            throw fields.Error(SetField, "must be an object with at least one field");
        }

        var stated = UnderOwnNames<T>(fields, given, subject);
        var alone = new JsonFields(AsDeclaration(stated, subject), $"{SetField}.")
        {
            ForgivesMisspellings = fields.ForgivesMisspellings,
        };
        var understood = JsonMerge.FieldsOf(read(alone, "", 1));

        var changes = new JsonObject();
        foreach (var (name, value) in stated)
        {
            changes[name] = WithClearings(value, understood[name]);
        }

        return JsonSerializer.SerializeToElement(changes);
    }

    /// <summary>An unknown field is refused, since an update that quietly does nothing would mislead.</summary>
    private static SortedDictionary<string, JsonElement> UnderOwnNames<T>(
        JsonFields fields,
        JsonElement given,
        string subject
    )
    {
        var names = typeof(T)
            .GetProperties()
            .Where(property => property.DeclaringType == typeof(T))
            .Select(property => JsonNamingPolicy.CamelCase.ConvertName(property.Name))
            .ToDictionary(Names.Fold);

        var stated = new SortedDictionary<string, JsonElement>(StringComparer.Ordinal);
        foreach (var field in given.EnumerateObject())
        {
            var path = $"{SetField}.{field.Name}";
            if (!names.TryGetValue(Names.Fold(field.Name), out var name))
            {
                throw fields.Error(path, $"is none of a {subject}'s fields: {string.Join(", ", names.Values)}");
            }

            if (!stated.TryAdd(name, field.Value))
            {
                throw fields.Error(path, "is given twice");
            }
        }

        return stated;
    }

    private static JsonElement AsDeclaration(SortedDictionary<string, JsonElement> stated, string subject)
    {
        var declaration = stated.ToDictionary(field => field.Key, field => (object)field.Value);
        declaration[subject] = "any";

        var hasBuildDate = stated.TryGetValue("builtAt", out var built) && built.ValueKind != JsonValueKind.Null;
        if (subject == VehicleRecord.TypeName && !hasBuildDate)
        {
            declaration["builtAt"] = EarliestDate;
        }

        return JsonSerializer.SerializeToElement(declaration);
    }

    /// <summary>A declaration's reader passes over nulls, but in an update they clear.</summary>
    private static JsonNode? WithClearings(JsonElement stated, JsonNode? understood)
    {
        if (stated.ValueKind != JsonValueKind.Object)
        {
            return stated.ValueKind == JsonValueKind.Null ? null : understood?.DeepClone();
        }

        var entries = understood?.DeepClone() as JsonObject ?? [];
        var cleared = stated.EnumerateObject().Where(entry => entry.Value.ValueKind == JsonValueKind.Null);
        foreach (var name in cleared.Select(entry => entry.Name).Order(StringComparer.Ordinal))
        {
            entries.TryAdd(name, null);
        }

        return entries;
    }
}
