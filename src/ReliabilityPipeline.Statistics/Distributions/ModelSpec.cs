using System.Text.Json.Serialization;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>A life model as data: the form in which it is stored, shown and given in a scenario.</summary>
/// <param name="Family">The family's name, such as <c>weibull</c>.</param>
/// <param name="Parameters">The family's parameters by name, such as <c>shape</c> and <c>scale</c>.</param>
public sealed record ModelSpec(
    [property: JsonRequired] string Family,
    [property: JsonRequired] IReadOnlyDictionary<string, ParameterValue> Parameters
)
{
    /// <summary>Bounds the work of the gamma's survival function, which grows with the shape.</summary>
    private const double MaxGammaShape = 1e8;

    /// <summary>Probabilities that were written with a few decimals need not sum to exactly 1.</summary>
    private const double ProbabilitySumTolerance = 1e-4;

    /// <summary>A spec whose parameters keep the order given. Their names and values are not checked.</summary>
    /// <exception cref="ArgumentException">Two parameters have the same name.</exception>
    public static ModelSpec Of(string family, params (string Name, ParameterValue Value)[] parameters)
    {
        var byName = new OrderedDictionary<string, ParameterValue>(parameters.Length);
        foreach (var (name, value) in parameters)
        {
            byName.Add(name, value);
        }

        return new ModelSpec(family, byName);
    }

    /// <summary>Checks the parameters, and builds the distribution that they describe.</summary>
    /// <exception cref="InvalidInputException">
    /// The family is unknown, or a parameter is missing, surplus or out of range.
    /// </exception>
    public LifeDistribution ToDistribution()
    {
        var distribution = Build();

        var surplus = Parameters.Keys.Except(distribution.Spec.Parameters.Keys).FirstOrDefault();
        if (surplus is not null)
        {
            throw new InvalidInputException($"the {Family} family has no parameter '{surplus}'");
        }

        return distribution;
    }

    private LifeDistribution Build() =>
        Family switch
        {
            Exponential.Family => new Exponential(Positive("rate")),
            Weibull.Family => Mode(""),
            Lognormal.Family => new Lognormal(Finite("mu"), Positive("sigma")),
            NormalLife.Family => new NormalLife(Finite("mu"), Positive("sigma")),
            GammaLife.Family => new GammaLife(
                Number("shape", x => x is > 0 and <= MaxGammaShape, "above 0 and at most 10^8"),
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
            WeibullThreshold.Family => new WeibullThreshold(
                Number("threshold", x => x >= 0 && double.IsFinite(x), "a number of 0 or more"),
                Mode("")
            ),
            Kumaraswamy.Family => new Kumaraswamy(Positive("gamma"), Positive("theta"), Positive("maxLife")),
            PhaseTypeLife.Family => PhaseType(),
            _ => throw new InvalidInputException(
                $"unknown family '{Family}'; the families are {string.Join(", ", Fitting.Families.Names)}"
            ),
        };

    private PhaseTypeLife PhaseType()
    {
        var initial = List("initial");
        var rates = List("rates");
        if (Parameters.ContainsKey("phases"))
        {
            Number("phases", x => x == rates.Length, "the number of rates");
        }

        var hasAllowedOrder = rates.Length is > 0 and <= PhaseTypeLife.MaxPhases;
        InvalidInputException.ThrowUnless(
            hasAllowedOrder && rates.All(IsPositive),
            $"phase-type parameter 'rates' must hold 1 to {PhaseTypeLife.MaxPhases} numbers above 0"
        );

        var sumsToOne = Math.Abs(initial.Sum() - 1) < ProbabilitySumTolerance;
        var areProbabilities = sumsToOne && initial.All(share => share >= 0);
        InvalidInputException.ThrowUnless(
            initial.Length == rates.Length && areProbabilities,
            "phase-type parameter 'initial' must hold one probability for each rate, summing to 1"
        );

        return new PhaseTypeLife(initial, rates);
    }

    private static bool IsPositive(double number) => number > 0 && double.IsFinite(number);

    private Weibull Mode(string suffix) => new(Positive("shape" + suffix), Positive("scale" + suffix));

    private double Positive(string name) => Number(name, IsPositive, "a number above 0");

    private double Finite(string name) => Number(name, double.IsFinite, "a number");

    private double Share(string name) => Number(name, x => x is >= 0 and <= 1, "between 0 and 1");

    private double[] List(string name)
    {
        var list = Find(name).List ?? throw new InvalidInputException($"{Family} parameter '{name}' must be a list");
        return [.. list];
    }

    private double Number(string name, Func<double, bool> isValid, string rule)
    {
        var value = Find(name);
        if (value.List is not null || !isValid(value.Number))
        {
            throw new InvalidInputException($"{Family} parameter '{name}' must be {rule}");
        }

        return value.Number;
    }

    private ParameterValue Find(string name) =>
        Parameters.TryGetValue(name, out var value)
            ? value
            : throw new InvalidInputException($"the {Family} family needs the parameter '{name}'");
}
