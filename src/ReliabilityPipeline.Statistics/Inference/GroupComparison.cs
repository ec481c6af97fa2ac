using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Statistics.Inference;

/// <summary>Whether groups of units have different lives.</summary>
/// <param name="LogRank">Null for interval data, or for groups never at risk at the same age.</param>
/// <param name="Family">The family that the likelihood-ratio test fits.</param>
/// <param name="LikelihoodRatio">Separate fits of the family against one for all. Null if a fit fails.</param>
/// <param name="Differ">At the 5% level, by the log-rank test where there is one. Null with neither test.</param>
public sealed record GroupComparison(
    ChiSquareTest? LogRank,
    string Family,
    ChiSquareTest? LikelihoodRatio,
    bool? Differ
)
{
    /// <summary>The customary level: a p-value below it says that the groups differ.</summary>
    private const double SignificanceLevel = 0.05;

    /// <summary>
    /// Tests the groups against each other. The likelihood ratio uses the Weibull, or the exponential where a group's
    /// failures cannot settle a shape.
    /// </summary>
    /// <param name="groups">The lifetimes of each group, all in one unit of age.</param>
    public static GroupComparison Of(IReadOnlyList<LifeData> groups)
    {
        var logRank = new LogRank(groups).Difference();
        var pooled = new LifeData(groups.SelectMany(group => group.Rows));

        var family = Families.Weibull;
        var likelihoodRatio = TestLikelihoodRatio(family, groups, pooled);
        if (likelihoodRatio is null)
        {
            family = Families.Exponential;
            likelihoodRatio = TestLikelihoodRatio(family, groups, pooled);
        }

        var decidingTest = logRank ?? likelihoodRatio;
        bool? differ = decidingTest is null ? null : decidingTest.PValue < SignificanceLevel;
        return new GroupComparison(logRank, family.Name, likelihoodRatio, differ);
    }

    private static ChiSquareTest? TestLikelihoodRatio(
        LifeFamily family,
        IReadOnlyList<LifeData> groups,
        LifeData pooled
    )
    {
        var separate = groups.Sum(group => GroupLogLikelihood(family, group));
        var together = MaximumLogLikelihood(family, pooled);
        var statistic = 2 * (separate - together);
        if (groups.Count < 2 || !double.IsFinite(statistic))
        {
            return null;
        }

        var degreesOfFreedom = (groups.Count - 1) * family.ParameterCount;
        return ChiSquareTest.Of(Math.Max(0, statistic), degreesOfFreedom);
    }

    private static double GroupLogLikelihood(LifeFamily family, LifeData group)
    {
        // A group with no failures has its supremum, ℓ = 0, at an infinite life.
        var hasInfiniteLife = group.Failures == 0 && family == Families.Exponential;
        return hasInfiniteLife ? 0 : MaximumLogLikelihood(family, group);
    }

    /// <summary>NaN if the fit fails or runs to a boundary.</summary>
    private static double MaximumLogLikelihood(LifeFamily family, LifeData data)
    {
        var fit = family.Fit(data);
        return fit.Status == FitStatus.Ok ? fit.LogLikelihood : double.NaN;
    }
}
