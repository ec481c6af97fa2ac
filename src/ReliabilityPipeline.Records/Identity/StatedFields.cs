using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Records.Identity;

/// <summary>Tells what a row says from what its record holds only by default.</summary>
public static class StatedFields
{
    private const string VoidField = "void";

    /// <summary>These are never defaults. A diagram may be stated under the name of its outer block.</summary>
    private static readonly string[] AlwaysStated = ["type", "id", "revision", "diagram"];

    /// <summary>The record's message, without the fields that the row leaves out.</summary>
    public static byte[] Of(FieldRecord record, ReadOnlyMemory<byte> row)
    {
        // Readings are most of all rows, and have no defaults.
        if (record is UsageRecord or Retraction)
        {
            return PipelineJson.ToMessage(record);
        }

        using var document = JsonDocument.Parse(row);
        var given = document.RootElement.EnumerateObject().Where(field => field.Value.ValueKind != JsonValueKind.Null);
        var stated = given.Select(field => Names.Fold(field.Name)).Concat(AlwaysStated).ToHashSet();

        var fields = JsonMerge.FieldsOf(record);
        foreach (var name in fields.Select(field => field.Key).ToList())
        {
            if (!stated.Contains(Names.Fold(name)))
            {
                fields.Remove(name);
            }
        }

        return JsonSerializer.SerializeToUtf8Bytes(fields);
    }

    /// <summary>The record that a void row describes; null if the row is not void, or describes none.</summary>
    public static FieldRecord? Cancelled(ReadOnlyMemory<byte> row)
    {
        if (AsObject(row) is not { } fields || fields[VoidField]?.ToString() is not ("true" or "1"))
        {
            return null;
        }

        fields.Remove(VoidField);
        return Parse(fields);
    }

    /// <summary>
    /// The vehicle of a row that lacks only its date of entry into service, with a stand-in for that.
    /// </summary>
    public static VehicleRecord? UndatedVehicle(ReadOnlyMemory<byte> row)
    {
        if (AsObject(row) is not { } fields || !fields.TryAdd("builtAt", UpdateReaders.EarliestDate))
        {
            return null;
        }

        return Parse(fields) as VehicleRecord;
    }

    private static FieldRecord? Parse(JsonObject fields) =>
        RecordParser.Parse(JsonSerializer.SerializeToUtf8Bytes(fields), idIsOptional: true).Record;

    /// <summary>Null unless the bytes are an object that can be read whole.</summary>
    public static JsonObject? AsObject(ReadOnlyMemory<byte> row)
    {
        try
        {
            var strict = new JsonDocumentOptions { AllowDuplicateProperties = false };
            var fields = JsonNode.Parse(row.Span, documentOptions: strict) as JsonObject;

            // Text is only decoded when it is used, so this is where bad text shows.
            fields?.ToJsonString();
            return fields;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }
}
