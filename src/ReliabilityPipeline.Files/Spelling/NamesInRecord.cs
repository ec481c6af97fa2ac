using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.Files.Spelling;

/// <summary>The type of a record and the names in it, found without parsing the rest.</summary>
internal sealed record NamesInRecord(string? Type, string? Vehicle, string? Component, string? Depot, bool IsVoid)
{
    private static readonly NamesInRecord None = new(null, null, null, null, IsVoid: false);

    /// <summary>What is not a valid object names nothing, and is left for the record parser to refuse.</summary>
    public static NamesInRecord Of(RawRecord record)
    {
        try
        {
            return Scan(record.Bytes.Span);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return None;
        }
    }

    /// <summary>The record with these names in place of its own.</summary>
    public RawRecord WrittenInto(RawRecord record)
    {
        try
        {
            var json = JsonNode.Parse(record.Bytes.Span)!.AsObject();
            Write(json, "vehicle", Vehicle);
            Write(json, "component", Component);
            Write(json, "depot", Depot);
            return record with { Bytes = JsonSerializer.SerializeToUtf8Bytes(json) };
        }
        catch (Exception fault) when (fault is JsonException or ArgumentException or InvalidOperationException)
        {
            // A field is given twice, or is not valid text: the record parser says which.
            return record;
        }
    }

    private static void Write(JsonObject json, string field, string? name)
    {
        if (name is not null)
        {
            json[field] = name;
        }
    }

    private static NamesInRecord Scan(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json);
        if (!reader.Read() || reader.TokenType != JsonTokenType.StartObject)
        {
            return None;
        }

        string? type = null;
        string? vehicle = null;
        string? component = null;
        string? depot = null;
        var isVoid = false;
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var field = reader.ValueSpan;
            reader.Read();
            type ??= TextIf(field.SequenceEqual("type"u8), reader);
            vehicle ??= TextIf(field.SequenceEqual("vehicle"u8), reader);
            component ??= TextIf(field.SequenceEqual("component"u8), reader);
            depot ??= TextIf(field.SequenceEqual("depot"u8), reader);
            isVoid |= field.SequenceEqual("void"u8) && reader.TokenType == JsonTokenType.True;
            reader.Skip();
        }

        return new NamesInRecord(type?.ToLowerInvariant(), vehicle, component, depot, isVoid);
    }

    private static string? TextIf(bool isWanted, in Utf8JsonReader reader)
    {
        if (!isWanted)
        {
            return null;
        }

        var text = reader.TokenType switch
        {
            JsonTokenType.String => reader.GetString()!.Trim(),
            JsonTokenType.Number => System.Text.Encoding.UTF8.GetString(reader.ValueSpan),
            _ => "",
        };
        return text == "" ? null : text;
    }
}
