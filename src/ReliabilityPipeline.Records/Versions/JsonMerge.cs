using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Versions;

/// <summary>JSON merge patch (RFC 7386) over records, except that an object left empty is removed.</summary>
public static class JsonMerge
{
    public static JsonObject FieldsOf(FieldRecord record) => JsonNode.Parse(PipelineJson.ToMessage(record))!.AsObject();

    public static void Apply(JsonObject target, JsonElement patch)
    {
        foreach (var change in patch.EnumerateObject())
        {
            if (Merged(target[change.Name], change.Value) is { } value)
            {
                target[change.Name] = value;
            }
            else
            {
                target.Remove(change.Name);
            }
        }
    }

    private static JsonNode? Merged(JsonNode? before, JsonElement change)
    {
        if (change.ValueKind != JsonValueKind.Object)
        {
            return JsonSerializer.SerializeToNode(change);
        }

        var merged = before?.DeepClone() as JsonObject ?? [];
        Apply(merged, change);
        return merged.Count > 0 ? merged : null;
    }
}
