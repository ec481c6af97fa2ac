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

    public static IReadOnlyList<LifeFamily> Classical { get; } = [Exponential, Weibull, Lognormal, Normal, Gamma, Loglogistic, InverseGaussian];

    public static IReadOnlyList<int> DefaultPhases { get; } = [2, 5, 10, 20, 50];

    private static IReadOnlyList<LifeFamily> Parametric { get; } = [.. Classical, WeibullMixture, WeibullCompetingRisks, WeibullDefective];

    public static IReadOnlyList<string> Names { get; } = [.. Parametric.Select(family => family.Name), PhaseTypeLife.Family];

    public static LifeFamily PhaseType(int phases) => phases is >= 1 and <= PhaseTypeLife.MaxPhases
        ? new PhaseTypeFamily(phases)
        : throw new InvalidInputException($"phases must be between 1 and {PhaseTypeLife.MaxPhases}, but is {phases}");

    /// <summary>The candidates for these names (all, if none) in a fixed order. <c>classical</c> stands for the seven simple families.</summary>
    public static IReadOnlyList<LifeFamily> Resolve(IEnumerable<string>? names = null, IEnumerable<int>? phases = null)
    {
        var wanted = (names ?? []).Select(name => name.Trim().ToLowerInvariant()).ToHashSet();
        if (wanted.Remove("classical")) wanted.UnionWith(Classical.Select(family => family.Name));
        if (wanted.Except(Names).FirstOrDefault() is { } unknown)
            throw new InvalidInputException($"unknown family '{unknown}'; the families are {string.Join(", ", Names)}");
        int[] orders = [.. (phases ?? []).Distinct().Order()];
        var all = Parametric.Concat((orders.Length > 0 ? orders : DefaultPhases).Select(PhaseType));
        return [.. all.Where(family => wanted.Count == 0 || wanted.Contains(family.Name))];
    }
}
