using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Nonparametric;

public sealed record ChiSquareTest(double Statistic, int DegreesOfFreedom, double PValue)
{
    public static ChiSquareTest Of(double statistic, int degreesOfFreedom) =>
        new(statistic, degreesOfFreedom, Tails.ChiSquare(statistic, degreesOfFreedom));
}

/// <summary>Mantel's log-rank comparison of groups, with delayed entry. It needs exact failure ages.</summary>
public sealed class LogRank
{
    private readonly double[] _excess;
    private readonly double[,] _covariance;

    public LogRank(IReadOnlyList<LifeData> groups)
    {
        (_excess, _covariance) = (new double[groups.Count], new double[groups.Count, groups.Count]);
        if (groups.Any(group => group.HasIntervals))
        {
            return;
        }

        double[] ages = [.. groups.SelectMany(group => group.Terms.Failures.Ages.Values).Distinct().Order()];
        var counts = groups
            .Select(group => group.Terms)
            .Select(terms =>
                (
                    Failures: SurvivalCurve.ByStep(ages, terms.Failures),
                    Survivors: SurvivalCurve.ByStep(ages, terms.Survivors),
                    Entries: SurvivalCurve.ByStep(ages, terms.Entries)
                )
            )
            .ToArray();
        var atRisk = new double[groups.Count];
        for (var j = ages.Length - 1; j >= 0; j--)
        {
            for (var g = 0; g < groups.Count; g++)
            {
                atRisk[g] += counts[g].Failures[j] + counts[g].Survivors[j] - counts[g].Entries[j];
            }

            double units = atRisk.Sum(),
                failures = counts.Sum(group => group.Failures[j]);
            if (units <= 1 || failures > units)
            {
                continue;
            }

            for (var g = 0; g < groups.Count; g++)
            {
                _excess[g] += counts[g].Failures[j] - failures * atRisk[g] / units;
                for (var h = 0; h < groups.Count; h++)
                {
                    _covariance[g, h] +=
                        failures
                        * (units - failures)
                        / (units - 1)
                        * atRisk[g]
                        / units
                        * ((g == h ? 1 : 0) - atRisk[h] / units);
                }
            }
        }
    }

    /// <summary>Whether the groups differ in any way; null when they were never at risk together.</summary>
    public ChiSquareTest? Difference()
    {
        var covariance = MathNet
            .Numerics.LinearAlgebra.CreateMatrix.DenseOfArray(_covariance)
            .Evd(MathNet.Numerics.LinearAlgebra.Symmetricity.Symmetric);
        var excess = MathNet.Numerics.LinearAlgebra.CreateVector.Dense(_excess);
        var directions = Enumerable.Range(0, _excess.Length).Where(i => covariance.D[i, i] > 1e-8).ToList();
        return directions.Count == 0
            ? null
            : ChiSquareTest.Of(
                directions.Sum(i => Math.Pow(covariance.EigenVectors.Column(i) * excess, 2) / covariance.D[i, i]),
                directions.Count
            );
    }

    /// <summary>A standard normal score, positive when later groups fail sooner; null when they were too seldom at risk together.</summary>
    public double? Trend(double minVariance = 1e-8)
    {
        var order = Enumerable.Range(0, _excess.Length).ToArray();
        var variance = order.Sum(g => order.Sum(h => g * h * _covariance[g, h]));
        return variance > minVariance ? order.Sum(g => g * _excess[g]) / Math.Sqrt(variance) : null;
    }
}
