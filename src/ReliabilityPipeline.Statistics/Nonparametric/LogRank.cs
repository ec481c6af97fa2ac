using MathNet.Numerics.LinearAlgebra;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Nonparametric;

/// <summary>A test whose statistic is χ² if there is no effect.</summary>
/// <param name="Statistic">Greater is stronger evidence of an effect.</param>
/// <param name="DegreesOfFreedom">Those of the χ² distribution.</param>
/// <param name="PValue">The chance of so great a statistic if there is no effect.</param>
public sealed record ChiSquareTest(double Statistic, int DegreesOfFreedom, double PValue)
{
    /// <summary>The test with its p-value worked out.</summary>
    public static ChiSquareTest Of(double statistic, int degreesOfFreedom) =>
        new(statistic, degreesOfFreedom, Tails.ChiSquare(statistic, degreesOfFreedom));
}

/// <summary>Mantel's log-rank comparison of groups, with delayed entry. It needs exact failure ages.</summary>
public sealed class LogRank
{
    /// <summary>
    /// A variance up to this is 0 but for rounding. The excesses sum to 0, so one direction always has none.
    /// </summary>
    private const double NegligibleVariance = 1e-8;

    /// <summary>By group, the failures observed less those expected if all groups are alike.</summary>
    private readonly double[] _excess;
    private readonly double[,] _covariance;

    /// <summary>Tallies the groups. If any has a failure known only to an interval, both tests give null.</summary>
    /// <param name="groups">The samples to compare. Their order matters only to <see cref="Trend"/>.</param>
    public LogRank(IReadOnlyList<LifeData> groups)
    {
        _excess = new double[groups.Count];
        _covariance = new double[groups.Count, groups.Count];
        if (groups.Any(group => group.HasIntervals))
        {
            return;
        }

        double[] ages = [.. groups.SelectMany(group => group.Terms.Failures.Ages.Values).Distinct().Order()];
        var counts = groups.Select(group => StepCounts.Of(ages, group.Terms)).ToArray();

        // From the oldest age down, the units at risk are a running sum.
        var atRisk = new double[groups.Count];
        var failures = new double[groups.Count];
        for (var step = ages.Length - 1; step >= 0; step--)
        {
            for (var g = 0; g < groups.Count; g++)
            {
                failures[g] = counts[g].Failures[step];
                atRisk[g] += failures[g] + counts[g].Survivors[step] - counts[g].Entries[step];
            }

            AddStep(failures, atRisk);
        }
    }

    /// <summary>Whether the groups differ in any way; null when they were never at risk together.</summary>
    public ChiSquareTest? Difference()
    {
        var eigen = CreateMatrix.DenseOfArray(_covariance).Evd(Symmetricity.Symmetric);
        var excess = CreateVector.Dense(_excess);

        double statistic = 0;
        var degreesOfFreedom = 0;
        for (var i = 0; i < _excess.Length; i++)
        {
            var variance = eigen.D[i, i];
            if (variance > NegligibleVariance)
            {
                var excessAlong = eigen.EigenVectors.Column(i) * excess;
                statistic += Math.Pow(excessAlong, 2) / variance;
                degreesOfFreedom++;
            }
        }

        return degreesOfFreedom == 0 ? null : ChiSquareTest.Of(statistic, degreesOfFreedom);
    }

    /// <summary>
    /// A standard normal score, positive when later groups fail sooner; null when they were too seldom at risk
    /// together.
    /// </summary>
    /// <param name="minVariance">
    /// The variance that the unscaled score must exceed, with the groups scored 0, 1, 2 and so on.
    /// </param>
    public double? Trend(double minVariance = NegligibleVariance)
    {
        var groups = Enumerable.Range(0, _excess.Length).ToArray();
        var score = groups.Sum(g => g * _excess[g]);
        var variance = groups.Sum(g => groups.Sum(h => g * h * _covariance[g, h]));
        return variance > minVariance ? score / Math.Sqrt(variance) : null;
    }

    /// <summary>If the groups are alike, the failures at one age fall on them by the hypergeometric law.</summary>
    private void AddStep(double[] failures, double[] atRisk)
    {
        var allAtRisk = atRisk.Sum();
        var allFailures = failures.Sum();
        if (allAtRisk <= 1 || allFailures > allAtRisk)
        {
            return;
        }

        var spread = allFailures * (allAtRisk - allFailures) / (allAtRisk - 1);
        for (var g = 0; g < atRisk.Length; g++)
        {
            _excess[g] += failures[g] - allFailures * atRisk[g] / allAtRisk;
            for (var h = 0; h < atRisk.Length; h++)
            {
                var identity = g == h ? 1 : 0;
                _covariance[g, h] += spread * atRisk[g] / allAtRisk * (identity - atRisk[h] / allAtRisk);
            }
        }
    }
}
