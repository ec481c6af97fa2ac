using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>What a regression is asked for.</summary>
public sealed record RegressionOptions
{
    /// <summary>The name of Cox's proportional-hazards model.</summary>
    public const string Cox = "cox";

    /// <summary>The four accelerated-life families, and Cox's model.</summary>
    public static IReadOnlyList<string> KnownFamilies { get; } =
    [Weibull.Family, Lognormal.Family, Loglogistic.Family, Exponential.Family, Cox];

    /// <summary>Those to fit; all by default.</summary>
    public IReadOnlyList<string> Families { get; init; } = KnownFamilies;

    /// <summary>
    /// Units whose life is wanted, each as values by covariate. A covariate left out takes its median or commonest
    /// value.
    /// </summary>
    public IReadOnlyList<IReadOnlyDictionary<string, string>> Given { get; init; } = [];

    /// <summary>The percentages failed at which to give a life.</summary>
    public IReadOnlyList<double> BLives { get; init; } = [1, 10, 50];

    /// <summary>Of all bounds.</summary>
    public double Confidence { get; init; } = 0.95;

    internal void Validate()
    {
        var unknown = Families.Except(KnownFamilies).FirstOrDefault();
        InvalidInputException.ThrowUnless(
            unknown is null && Families.Count > 0,
            $"there is no regression family '{unknown}'; choose from {string.Join(", ", KnownFamilies)}"
        );
        InvalidInputException.ThrowUnless(Confidence is > 0 and < 1, "the confidence must lie between 0 and 1");
        InvalidInputException.ThrowUnless(
            BLives.All(percent => percent is > 0 and < 100),
            "a B-life is a percentage between 0 and 100"
        );
    }
}
