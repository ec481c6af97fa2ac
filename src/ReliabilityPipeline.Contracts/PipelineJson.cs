using System.Text.Json;
using System.Text.Json.Serialization;

namespace ReliabilityPipeline.Contracts;

/// <summary>
/// How records, events and results are written: camelCase, kebab-case enums, UTC times, and null for a number that does
/// not exist.
/// </summary>
public static class PipelineJson
{
    /// <summary>Shared serializer options with these conventions. Copy them to change anything.</summary>
    public static JsonSerializerOptions Options { get; } = Configure(new JsonSerializerOptions());

    private static JsonSerializerOptions RecordOptions { get; } =
        new(Options) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    /// <summary>Applies these conventions to <paramref name="options"/>, and returns the same instance.</summary>
    /// <exception cref="InvalidOperationException">The options are read-only, as they are once used.</exception>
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

    /// <summary>The value as JSON on one line. Infinities and NaN are written as null.</summary>
    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options);

    /// <summary>Parses a value, such as an event. A null in place of a <see cref="double"/> is read as NaN.</summary>
    /// <exception cref="JsonException">The text is not valid JSON, does not fit the type, or is null.</exception>
    public static T Read<T>(string json) =>
        JsonSerializer.Deserialize<T>(json, Options)
        ?? throw new JsonException($"Expected a {typeof(T).Name} but found null.");

    /// <summary>A record as a UTF-8 message body, without its absent fields.</summary>
    public static byte[] ToMessage(Records.FieldRecord record) =>
        JsonSerializer.SerializeToUtf8Bytes(record, record.GetType(), RecordOptions);

    /// <summary>JSON has no NaN and no infinity, so null stands for them.</summary>
    private sealed class FiniteNumberConverter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            if (reader.TokenType == JsonTokenType.Null)
            {
                return double.NaN;
            }

            var value = reader.GetDouble();
            return double.IsFinite(value) ? value : throw new JsonException("The number is too large.");
        }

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
        public override DateTime Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var time = reader.GetDateTime();
            var hasOffset = time.Kind != DateTimeKind.Unspecified;
            return hasOffset ? reader.GetDateTimeOffset().UtcDateTime : DateTime.SpecifyKind(time, DateTimeKind.Utc);
        }

        public override void Write(Utf8JsonWriter writer, DateTime value, JsonSerializerOptions options)
        {
            var isLocal = value.Kind == DateTimeKind.Local;
            var utc = isLocal ? value.ToUniversalTime() : DateTime.SpecifyKind(value, DateTimeKind.Utc);
            writer.WriteStringValue(utc);
        }
    }
}
