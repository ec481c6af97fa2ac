using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Statistics.Inference;

/// <summary>Whether groups of units have different lives.</summary>
/// <param name="LogRank">Null for interval data, or for groups never at risk at the same age.</param>
/// <param name="LikelihoodRatio">Separate fits of <paramref name="Family"/> against one for all.</param>
/// <param name="Differ">At the 5% level, by the log-rank test where there is one.</param>
public sealed record GroupComparison(
    ChiSquareTest? LogRank,
    string Family,
    ChiSquareTest? LikelihoodRatio,
    bool? Differ
)
{
    /// <summary>The likelihood ratio uses the Weibull, or the exponential where a group's failures cannot settle a shape.</summary>
    public static GroupComparison Of(IReadOnlyList<LifeData> groups)
    {
        var logRank = new LogRank(groups).Difference();
        var pooled = new LifeData(groups.SelectMany(group => group.Rows));
        var weibull = Ratio(Families.Weibull);
        var ratio = weibull ?? Ratio(Families.Exponential);
        return new GroupComparison(
            logRank,
            (weibull is null ? Families.Exponential : Families.Weibull).Name,
            ratio,
            (logRank ?? ratio) is { } test ? test.PValue < 0.05 : null
        );

        ChiSquareTest? Ratio(LifeFamily family)
        {
            // A group with no failures has its supremum, ℓ = 0, at an infinite life.
            var separate = groups.Sum(group =>
                group.Failures == 0 && family == Families.Exponential ? 0 : Maximised(group)
            );
            var statistic = 2 * (separate - Maximised(pooled));
            return groups.Count > 1 && double.IsFinite(statistic)
                ? ChiSquareTest.Of(Math.Max(0, statistic), (groups.Count - 1) * family.ParameterCount)
                : null;

            double Maximised(LifeData data) =>
                family.Fit(data) is { Status: FitStatus.Ok } fit ? fit.LogLikelihood : double.NaN;
        }
    }
}
