using System.Text.Json;
using System.Text.Json.Serialization;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>A number or a list of numbers. In JSON an infinite number is <c>null</c>.</summary>
/// <param name="Number">The value of a single number; NaN for a list.</param>
/// <param name="List">The values of a list; null for a single number.</param>
[JsonConverter(typeof(Converter))]
public readonly record struct ParameterValue(double Number, IReadOnlyList<double>? List = null)
{
    /// <summary>Wraps a single number, such as a shape.</summary>
    public static implicit operator ParameterValue(double number) => new(number);

    /// <summary>Wraps a list, such as a phase-type model's rates, without copying it.</summary>
    public static implicit operator ParameterValue(double[] list) => new(double.NaN, list);

    /// <summary>Reads and writes the value as a bare JSON number, array or null.</summary>
    private sealed class Converter : JsonConverter<ParameterValue>
    {
        public override ParameterValue Read(
            ref Utf8JsonReader reader,
            Type typeToConvert,
            JsonSerializerOptions options
        ) =>
            reader.TokenType switch
            {
                JsonTokenType.Null => new ParameterValue(double.PositiveInfinity),
                JsonTokenType.StartArray => new ParameterValue(
                    double.NaN,
                    JsonSerializer.Deserialize<double[]>(ref reader, options)
                ),
                _ => new ParameterValue(reader.GetDouble()),
            };

        public override void Write(Utf8JsonWriter writer, ParameterValue value, JsonSerializerOptions options)
        {
            if (value.List is not null)
            {
                JsonSerializer.Serialize(writer, value.List, options);
            }
            else if (double.IsFinite(value.Number))
            {
                writer.WriteNumberValue(value.Number);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }
}
