using System.Text.Json;
using System.Text.Json.Serialization;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>A life model as data: the form in which it is stored, shown and given in a scenario.</summary>
public sealed record ModelSpec(
    [property: JsonRequired] string Family,
    [property: JsonRequired] IReadOnlyDictionary<string, ParameterValue> Parameters
)
{
    public static ModelSpec Of(string family, params (string Name, ParameterValue Value)[] parameters) =>
        new(
            family,
            new OrderedDictionary<string, ParameterValue>(parameters.Select(p => KeyValuePair.Create(p.Name, p.Value)))
        );

    /// <exception cref="InvalidInputException">The family is unknown, or a parameter is missing, surplus or out of range.</exception>
    public LifeDistribution ToDistribution()
    {
        LifeDistribution distribution = Family switch
        {
            Exponential.Family => new Exponential(Positive("rate")),
            Weibull.Family => Mode(""),
            Lognormal.Family => new Lognormal(Finite("mu"), Positive("sigma")),
            NormalLife.Family => new NormalLife(Finite("mu"), Positive("sigma")),
            GammaLife.Family => new GammaLife(
                Number("shape", x => x is > 0 and <= 1e8, "above 0 and at most 10^8"),
                Positive("scale")
            ),
            Loglogistic.Family => new Loglogistic(Positive("shape"), Positive("scale")),
            InverseGaussian.Family => new InverseGaussian(
                Number("mean", x => x > 0, "above 0, or null for infinite"),
                Positive("shape")
            ),
            WeibullMixture.Family => new WeibullMixture(Share("weight"), Mode("1"), Mode("2")),
            WeibullCompetingRisks.Family => new WeibullCompetingRisks(Mode("1"), Mode("2")),
            WeibullDefective.Family => new WeibullDefective(Share("fraction"), Mode("")),
            Kumaraswamy.Family => new Kumaraswamy(Positive("gamma"), Positive("theta"), Positive("maxLife")),
            PhaseTypeLife.Family => PhaseType(),
            _ => throw new InvalidInputException(
                $"unknown family '{Family}'; the families are {string.Join(", ", Fitting.Families.Names)}"
            ),
        };
        var surplus = Parameters.Keys.Except(distribution.Spec.Parameters.Keys).FirstOrDefault();
        return surplus is null
            ? distribution
            : throw new InvalidInputException($"the {Family} family has no parameter '{surplus}'");
    }

    private PhaseTypeLife PhaseType()
    {
        double[] initial = List("initial"),
            rates = List("rates");
        if (Parameters.ContainsKey("phases"))
        {
            Number("phases", x => x == rates.Length, "the number of rates");
        }

        InvalidInputException.ThrowUnless(
            rates.Length is > 0 and <= PhaseTypeLife.MaxPhases && rates.All(rate => rate > 0 && double.IsFinite(rate)),
            $"phase-type parameter 'rates' must hold 1 to {PhaseTypeLife.MaxPhases} numbers above 0"
        );
        InvalidInputException.ThrowUnless(
            initial.Length == rates.Length && initial.All(share => share >= 0) && Math.Abs(initial.Sum() - 1) < 1e-4,
            "phase-type parameter 'initial' must hold one probability for each rate, summing to 1"
        );
        return new PhaseTypeLife(initial, rates);
    }

    private Weibull Mode(string suffix) => new(Positive("shape" + suffix), Positive("scale" + suffix));

    private double Positive(string name) => Number(name, x => x > 0 && double.IsFinite(x), "a number above 0");

    private double Finite(string name) => Number(name, double.IsFinite, "a number");

    private double Share(string name) => Number(name, x => x is >= 0 and <= 1, "between 0 and 1");

    private double[] List(string name) =>
        [.. Find(name).List ?? throw new InvalidInputException($"{Family} parameter '{name}' must be a list")];

    private double Number(string name, Func<double, bool> isValid, string rule) =>
        Find(name) is { List: null, Number: var number } && isValid(number)
            ? number
            : throw new InvalidInputException($"{Family} parameter '{name}' must be {rule}");

    private ParameterValue Find(string name) =>
        Parameters.TryGetValue(name, out var value)
            ? value
            : throw new InvalidInputException($"the {Family} family needs the parameter '{name}'");
}

/// <summary>A number or a list of numbers. In JSON an infinite number is <c>null</c>.</summary>
[JsonConverter(typeof(Converter))]
public readonly record struct ParameterValue(double Number, IReadOnlyList<double>? List = null)
{
    public static implicit operator ParameterValue(double number) => new(number);

    public static implicit operator ParameterValue(double[] list) => new(double.NaN, list);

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
