using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.Storage.Histories;

/// <summary>
/// Reads a stored body with its names in one Unicode form, so that producers who write an accent in different ways mean
/// the same part. The store keeps the body as it came.
/// </summary>
public static class ComposedNames
{
    public static FieldRecord Parse(byte[] body)
    {
        var record = RecordQueries.Parse(body);
        if (Ascii.IsValid(body) && body.AsSpan().IndexOf("\\u"u8) < 0)
        {
            return record;
        }

        var fields = JsonMerge.FieldsOf(record);
        var composed = Composed(fields)!;
        composed["id"] = record.Id;
        return JsonNode.DeepEquals(fields, composed)
            ? record
            : RecordQueries.Parse(JsonSerializer.SerializeToUtf8Bytes(composed));
    }

    private static JsonNode? Composed(JsonNode? node) =>
        node switch
        {
            JsonObject fields => new JsonObject(
                fields.Select(field => KeyValuePair.Create(field.Key, Composed(field.Value)))
            ),
            JsonArray items => new JsonArray([.. items.Select(Composed)]),
            JsonValue value when value.GetValueKind() == JsonValueKind.String => Letters.Composed(value.ToString()),
            _ => node?.DeepClone(),
        };
}
