using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.PhaseType;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>The families that can be fitted.</summary>
public static class Families
{
    /// <summary>A constant failure rate.</summary>
    public static LifeFamily Exponential { get; } = new ExponentialFamily();

    /// <summary>A hazard that is a power of age, for early failures or wear-out.</summary>
    public static LifeFamily Weibull => LocationScaleFamily.Weibull;

    /// <summary>A life whose logarithm is normal. Its hazard rises, then falls.</summary>
    public static LifeFamily Lognormal => LocationScaleFamily.Lognormal;

    /// <summary>A normal life, fitted over the whole line.</summary>
    public static LifeFamily Normal => LocationScaleFamily.Normal;

    /// <summary>A hazard that rises or falls towards a constant rate.</summary>
    public static LifeFamily Gamma { get; } = new GammaFamily();

    /// <summary>Like the lognormal, with heavier tails.</summary>
    public static LifeFamily Loglogistic => LocationScaleFamily.Loglogistic;

    /// <summary>The age at which wear that drifts at random first reaches a threshold.</summary>
    public static LifeFamily InverseGaussian { get; } = new InverseGaussianFamily();

    /// <summary>Two subpopulations, each with a Weibull life of its own.</summary>
    public static LifeFamily WeibullMixture { get; } = new MixtureFamily();

    /// <summary>Two Weibull modes that act on every unit. It uses the causes of failure where known.</summary>
    public static LifeFamily WeibullCompetingRisks { get; } = new CompetingRisksFamily();

    /// <summary>A Weibull life for a defective share of the units; the rest never fail.</summary>
    public static LifeFamily WeibullDefective { get; } = new DefectiveFamily();

    /// <summary>A Weibull life that starts at a threshold. It is a candidate only where it is named.</summary>
    public static LifeFamily WeibullThreshold { get; } = new ThresholdFamily();

    /// <summary>The seven simple families, which have one or two parameters.</summary>
    public static IReadOnlyList<LifeFamily> Classical { get; } =
    [Exponential, Weibull, Lognormal, Normal, Gamma, Loglogistic, InverseGaussian];

    /// <summary>The phase-type orders that are tried unless others are asked for, from few phases to many.</summary>
    public static IReadOnlyList<int> DefaultPhases { get; } = [2, 5, 10, 20, 50];

    private static IReadOnlyList<LifeFamily> Parametric { get; } =
    [.. Classical, WeibullMixture, WeibullCompetingRisks, WeibullDefective];

    /// <summary>The name of every family, as <see cref="Resolve"/> and <see cref="ModelSpec"/> accept it.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        .. Parametric.Select(family => family.Name),
        PhaseTypeLife.Family,
        Distributions.Kumaraswamy.Family,
        WeibullThreshold.Name,
    ];

    /// <summary>
    /// A chain of exponential phases, which with enough of them comes close to any life distribution.
    /// </summary>
    /// <param name="phases">The order m, which gives 2m − 1 parameters.</param>
    /// <exception cref="InvalidInputException">
    /// The order is not between 1 and <see cref="PhaseTypeLife.MaxPhases"/>.
    /// </exception>
    public static LifeFamily PhaseType(int phases)
    {
        InvalidInputException.ThrowUnless(
            phases is >= 1 and <= PhaseTypeLife.MaxPhases,
            $"phases must be between 1 and {PhaseTypeLife.MaxPhases}, but is {phases}"
        );
        return new PhaseTypeFamily(phases);
    }

    /// <summary>Lives that cannot pass a known maximum.</summary>
    /// <param name="maxLife">That maximum, in the unit of the lifetimes: finite and above 0.</param>
    /// <param name="gamma">The shape γ, above 0 and at most 500. Estimated when null.</param>
    /// <exception cref="InvalidInputException">Either is out of range.</exception>
    public static LifeFamily Kumaraswamy(double maxLife, double? gamma = null)
    {
        var isValidMaxLife = maxLife > 0 && double.IsFinite(maxLife);
        var isValidGamma = gamma is null or (> 0 and <= KumaraswamyFamily.MaxGamma);
        InvalidInputException.ThrowUnless(
            isValidMaxLife && isValidGamma,
            $"the maximum life must be above 0, and gamma above 0 and at most {KumaraswamyFamily.MaxGamma}"
        );
        return new KumaraswamyFamily(maxLife, gamma);
    }

    /// <summary>The candidates for these names, in a fixed order.</summary>
    /// <param name="names">
    /// Any of <see cref="Names"/> in any case, or <c>classical</c> for the seven simple families. None means all
    /// but <see cref="WeibullThreshold"/>.
    /// </param>
    /// <param name="phases">The phase-type orders. None means <see cref="DefaultPhases"/>.</param>
    /// <param name="maxLife">The upper limit of a life, which admits the Kumaraswamy family.</param>
    /// <param name="gamma">That family's shape γ. Estimated when null.</param>
    /// <exception cref="InvalidInputException">
    /// A name is unknown, a number is out of range, or the Kumaraswamy family is named without a maximum life.
    /// </exception>
    public static IReadOnlyList<LifeFamily> Resolve(
        IEnumerable<string>? names = null,
        IEnumerable<int>? phases = null,
        double? maxLife = null,
        double? gamma = null
    )
    {
        var wanted = KnownNames(names ?? []);
        InvalidInputException.ThrowUnless(
            maxLife is not null || !wanted.Contains(Distributions.Kumaraswamy.Family),
            "the kumaraswamy family needs a maximum life"
        );

        List<LifeFamily> all = [.. Parametric];
        if (wanted.Contains(WeibullThreshold.Name))
        {
            all.Add(WeibullThreshold);
        }

        if (maxLife is { } limit)
        {
            all.Add(Kumaraswamy(limit, gamma));
        }

        int[] givenOrders = [.. (phases ?? []).Distinct().Order()];
        var orders = givenOrders.Length > 0 ? givenOrders : DefaultPhases;
        all.AddRange(orders.Select(PhaseType));

        var wantsAll = wanted.Count == 0;
        return [.. all.Where(family => wantsAll || wanted.Contains(family.Name))];
    }

    /// <summary>The names as the families spell them, with <c>classical</c> written out.</summary>
    private static HashSet<string> KnownNames(IEnumerable<string> names)
    {
        var wanted = names.Select(name => name.Trim().ToLowerInvariant()).ToHashSet();
        if (wanted.Remove("classical"))
        {
            wanted.UnionWith(Classical.Select(family => family.Name));
        }

        if (wanted.Except(Names).FirstOrDefault() is { } unknown)
        {
            throw new InvalidInputException($"unknown family '{unknown}'; the families are {string.Join(", ", Names)}");
        }

        return wanted;
    }
}
