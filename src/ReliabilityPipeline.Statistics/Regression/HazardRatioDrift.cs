using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>
/// The score test of proportional hazards: whether θ is 0 in β(t) = β + θ g(t), with g the share failed by age t.
/// </summary>
internal sealed class HazardRatioDrift
{
    /// <summary>Where less of a term's information is left than this share, the rest is rounding.</summary>
    private const double LeastInformation = 1e-9;

    private readonly double[] _score;

    /// <summary>About θ, less what estimating β takes of it.</summary>
    private readonly double[,] _information;

    /// <summary>About β, which gives the scale on which the other counts as none.</summary>
    private readonly double[,] _ofEffects;

    private HazardRatioDrift(double[] score, double[,] information, double[,] ofEffects)
    {
        _score = score;
        _information = information;
        _ofEffects = ofEffects;
    }

    /// <summary>Null where the fit has no maximum to test at.</summary>
    public static HazardRatioDrift? Of(CoxObjective objective, Maximum maximum)
    {
        if (!maximum.Converged || Cholesky.Of(maximum.Curvature) is not { } ofEffects)
        {
            return null;
        }

        var shares = objective.CentredShares();
        var byShare = objective.Weighted(maximum.Point, shares);
        var information = objective.Weighted(maximum.Point, Array.ConvertAll(shares, share => share * share)).Curvature;

        var terms = Enumerable.Range(0, maximum.Point.Length).ToArray();
        var mixed = Array.ConvertAll(terms, i => Array.ConvertAll(terms, j => byShare.Curvature[i, j]));
        foreach (var i in terms)
        {
            var solved = ofEffects.Solve(mixed[i]);
            Array.ForEach(terms, j => information[i, j] -= TensorPrimitives.Dot<double>(solved, mixed[j]));
        }

        return new HazardRatioDrift(byShare.Gradient, information, maximum.Curvature);
    }

    /// <summary>χ² for a run of terms. Null where the failures cannot tell, as when all come at one age.</summary>
    public double? Statistic(int first, int count)
    {
        var terms = Enumerable.Range(first, count);
        var isInformed = terms.All(term => _information[term, term] > LeastInformation * _ofEffects[term, term]);
        if (!isInformed || Cholesky.Of(RegressionSummary.Block(_information, first, count)) is not { } factor)
        {
            return null;
        }

        var score = _score[first..(first + count)];
        return TensorPrimitives.Dot<double>(score, factor.Solve(score));
    }
}
