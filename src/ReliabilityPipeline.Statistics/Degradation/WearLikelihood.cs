using System.Collections.Concurrent;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Integration;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>The E-step's result.</summary>
/// <param name="Reciprocals">For each increment: E[1/ΔZ], then E[1/ΔXₖ] for each of its characteristics.</param>
/// <param name="TotalWear">The expected sum of all the hidden increments.</param>
internal sealed record WearExpectations(double LogLikelihood, double[][] Reciprocals, double TotalWear);

/// <summary>
/// The observed-data likelihood: for each increment, the integral over the common part z, from 0 to the smallest rise. The
/// integrand spikes at either end when a ΔΛ is small, so Gauss-Legendre runs over u, with z = smallest × logistic(sinh 3.9u).
/// </summary>
internal sealed class WearLikelihood
{
    private static readonly ConcurrentDictionary<int, (double[] Share, double[] Left, double[] LogWeight)> Rules =
        new();
    private readonly WearData _data;
    private readonly (double[] Share, double[] Left, double[] LogWeight) _rule;

    /// <summary>For each increment and node, the part of the log integrand that no parameter touches.</summary>
    private readonly double[][] _fixed;

    public WearLikelihood(WearData data, int order)
    {
        (_data, Order, _rule) = (data, order, Rules.GetOrAdd(order, Rule));
        var own = new double[order];
        _fixed = Array.ConvertAll(data.Increments, increment =>
        {
            var smallest = increment.Rises.Min();
            double[] sum = [.. _rule.LogWeight];
            TensorPrimitives.Add(sum, -0.5 * Math.Log(smallest), sum);
            foreach (var rise in increment.Rises)
            {
                Own(rise, smallest, own);
                TensorPrimitives.Log<double>(own, own);
                TensorPrimitives.MultiplyAdd(own, -1.5, sum, sum);
            }

            return sum;
        });
    }

    public int Order { get; }

    /// <param name="levels">Λ at each distinct time, by process. The common process is null in the independent model.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WearExpectations Evaluate(double[]?[] levels, double gamma)
    {
        var reciprocals = new double[_data.Increments.Length][];
        double total = 0,
            wear = 0;
        double[] terms = new double[Order],
            inverses = new double[Order * (levels.Length + 1)];
        for (var i = 0; i < reciprocals.Length; i++)
        {
            var (from, to, characteristics, rises) = _data.Increments[i];
            var expected = reciprocals[i] = new double[rises.Length + 1];
            double smallest = double.PositiveInfinity,
                sum = 0;
            foreach (var rise in rises)
            {
                (smallest, sum) = (Math.Min(smallest, rise), sum + rise);
            }

            (total, wear) = (total - gamma * gamma * sum / 2, wear + sum);
            if (levels[0] is not null)
            {
                TensorPrimitives.MultiplyAdd(
                    _rule.Share,
                    gamma * gamma * (rises.Length - 1) * smallest / 2,
                    _fixed[i],
                    terms
                );
            }

            for (var j = levels[0] is null ? 1 : 0; j <= rises.Length; j++)
            {
                var level = levels[j == 0 ? 0 : characteristics[j - 1] + 1]!;
                var drift = level[to] - level[from];
                total += Math.Log(drift) + gamma * drift - LogMath.LogSqrtTwoPi;
                if (levels[0] is null)
                {
                    expected[j] = 1 / rises[j - 1];
                    total -= 1.5 * Math.Log(rises[j - 1]) + drift * drift * expected[j] / 2;
                    continue;
                }

                var inverse = inverses.AsSpan(j * Order, Order);
                if (j == 0)
                {
                    TensorPrimitives.Multiply(_rule.Share, smallest, inverse);
                }
                else
                {
                    Own(rises[j - 1], smallest, inverse);
                }

                TensorPrimitives.Divide(1, inverse, inverse);
                TensorPrimitives.MultiplyAdd(inverse, -drift * drift / 2, terms, terms);
            }

            if (levels[0] is null)
            {
                continue;
            }

            var peak = TensorPrimitives.Max<double>(terms);
            TensorPrimitives.Subtract(terms, peak, terms);
            TensorPrimitives.Max(terms, -300, terms);
            TensorPrimitives.Exp<double>(terms, terms);
            var integral = TensorPrimitives.Sum<double>(terms);
            total += peak + Math.Log(integral);
            wear -= (rises.Length - 1) * smallest * TensorPrimitives.Dot<double>(terms, _rule.Share) / integral;
            for (var j = 0; j <= rises.Length; j++)
            {
                expected[j] = TensorPrimitives.Dot<double>(terms, inverses.AsSpan(j * Order, Order)) / integral;
            }
        }

        return new WearExpectations(double.IsFinite(total) ? total : double.NegativeInfinity, reciprocals, wear);
    }

    /// <summary>rise − z at every node, without cancellation where z nears the rise.</summary>
    private void Own(double rise, double smallest, Span<double> result)
    {
        TensorPrimitives.Multiply(_rule.Left, smallest, result);
        TensorPrimitives.Add(result, rise - smallest, result);
    }

    private static (double[], double[], double[]) Rule(int order)
    {
        const double stretch = 3.9;
        var rule = new GaussLegendreRule(-1, 1, order);
        double[] nodes = rule.Abscissas,
            share = [.. nodes.Select(u => LogMath.Logistic(Math.Sinh(stretch * u)))],
            rest = [.. nodes.Select(u => LogMath.Logistic(-Math.Sinh(stretch * u)))];

        // The Jacobian, and the z^(−3/2) of the common density.
        return (
            share,
            rest,
            [
                .. rule.Weights.Select(
                    (weight, q) =>
                        Math.Log(weight * stretch * Math.Cosh(stretch * nodes[q]) * rest[q] / Math.Sqrt(share[q]))
                ),
            ]
        );
    }
}
