using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.PhaseType;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>The families that can be fitted.</summary>
public static class Families
{
    public static LifeFamily Exponential { get; } = new ExponentialFamily();

    public static LifeFamily Weibull => LocationScaleFamily.Weibull;

    public static LifeFamily Lognormal => LocationScaleFamily.Lognormal;

    public static LifeFamily Normal => LocationScaleFamily.Normal;

    public static LifeFamily Gamma { get; } = new GammaFamily();

    public static LifeFamily Loglogistic => LocationScaleFamily.Loglogistic;

    public static LifeFamily InverseGaussian { get; } = new InverseGaussianFamily();

    public static LifeFamily WeibullMixture { get; } = new MixtureFamily();

    public static LifeFamily WeibullCompetingRisks { get; } = new CompetingRisksFamily();

    public static LifeFamily WeibullDefective { get; } = new DefectiveFamily();

    public static IReadOnlyList<LifeFamily> Classical { get; } =
    [Exponential, Weibull, Lognormal, Normal, Gamma, Loglogistic, InverseGaussian];

    public static IReadOnlyList<int> DefaultPhases { get; } = [2, 5, 10, 20, 50];

    private static IReadOnlyList<LifeFamily> Parametric { get; } =
    [.. Classical, WeibullMixture, WeibullCompetingRisks, WeibullDefective];

    public static IReadOnlyList<string> Names { get; } =
    [.. Parametric.Select(family => family.Name), PhaseTypeLife.Family, Distributions.Kumaraswamy.Family];

    public static LifeFamily PhaseType(int phases) =>
        phases is >= 1 and <= PhaseTypeLife.MaxPhases
            ? new PhaseTypeFamily(phases)
            : throw new InvalidInputException(
                $"phases must be between 1 and {PhaseTypeLife.MaxPhases}, but is {phases}"
            );

    /// <param name="gamma">Estimated when null.</param>
    public static LifeFamily Kumaraswamy(double maxLife, double? gamma = null) =>
        maxLife > 0 && double.IsFinite(maxLife) && gamma is null or (> 0 and <= 500)
            ? new KumaraswamyFamily(maxLife, gamma)
            : throw new InvalidInputException("the maximum life must be above 0, and gamma above 0 and at most 500");

    /// <summary>The candidates for these names (all, if none) in a fixed order. <c>classical</c> stands for the seven simple families.</summary>
    /// <param name="maxLife">Admits the Kumaraswamy family.</param>
    public static IReadOnlyList<LifeFamily> Resolve(
        IEnumerable<string>? names = null,
        IEnumerable<int>? phases = null,
        double? maxLife = null,
        double? gamma = null
    )
    {
        var wanted = (names ?? []).Select(name => name.Trim().ToLowerInvariant()).ToHashSet();
        if (wanted.Remove("classical"))
        {
            wanted.UnionWith(Classical.Select(family => family.Name));
        }

        if (wanted.Except(Names).FirstOrDefault() is { } unknown)
        {
            throw new InvalidInputException($"unknown family '{unknown}'; the families are {string.Join(", ", Names)}");
        }

        InvalidInputException.ThrowUnless(
            maxLife is not null || !wanted.Contains(Distributions.Kumaraswamy.Family),
            "the kumaraswamy family needs a maximum life"
        );
        int[] orders = [.. (phases ?? []).Distinct().Order()];
        var all = Parametric
            .Concat(maxLife is { } limit ? [Kumaraswamy(limit, gamma)] : [])
            .Concat((orders.Length > 0 ? orders : DefaultPhases).Select(PhaseType));
        return [.. all.Where(family => wanted.Count == 0 || wanted.Contains(family.Name))];
    }
}
