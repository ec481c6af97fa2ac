using System.Text.Json;
using System.Text.Json.Serialization;

namespace ReliabilityPipeline.Contracts;

/// <summary>How records, events and results are written: camelCase, kebab-case enums, UTC times, and null for a number that does not exist.</summary>
public static class PipelineJson
{
    public static JsonSerializerOptions Options { get; } = Configure(new JsonSerializerOptions());

    private static JsonSerializerOptions RecordOptions { get; } =
        new(Options) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        options.PropertyNameCaseInsensitive = true;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
        options.Converters.Add(new FiniteNumberConverter());
        options.Converters.Add(new UtcTimeConverter());
        return options;
    }

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options);

    public static T Read<T>(string json) =>
        JsonSerializer.Deserialize<T>(json, Options)
        ?? throw new JsonException($"Expected a {typeof(T).Name} but found null.");

    /// <summary>A record as a message body, without its absent fields.</summary>
    public static byte[] ToMessage(Records.FieldRecord record) =>
        JsonSerializer.SerializeToUtf8Bytes(record, record.GetType(), RecordOptions);

    private sealed class FiniteNumberConverter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? double.NaN
            : reader.GetDouble() is var value && double.IsFinite(value) ? value
            : throw new JsonException("The number is too large.");

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
            {
                writer.WriteNumberValue(value);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }

    /// <summary>A time without an offset is UTC, whatever the host's zone.</summary>
    private sealed class UtcTimeConverter : JsonConverter<DateTime>
    {
        public override DateTime Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDateTime() is { Kind: DateTimeKind.Unspecified } bare
                ? DateTime.SpecifyKind(bare, DateTimeKind.Utc)
                : reader.GetDateTimeOffset().UtcDateTime;

        public override void Write(Utf8JsonWriter writer, DateTime value, JsonSerializerOptions options) =>
            writer.WriteStringValue(
                value.Kind == DateTimeKind.Local
                    ? value.ToUniversalTime()
                    : DateTime.SpecifyKind(value, DateTimeKind.Utc)
            );
    }
}
