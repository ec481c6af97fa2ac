using System.Collections.Concurrent;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Integration;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>The E-step's result.</summary>
/// <param name="LogLikelihood">Of the observed data; −∞ where it cannot be evaluated.</param>
/// <param name="Reciprocals">For each increment: E[1/ΔZ], then E[1/ΔXₖ] for each of its characteristics.</param>
/// <param name="TotalWear">The expected sum of all the hidden increments.</param>
internal sealed record WearExpectations(double LogLikelihood, double[][] Reciprocals, double TotalWear);

/// <summary>
/// The observed-data likelihood: for each increment, the integral over the common part z, from 0 to the smallest rise.
/// The integrand spikes at either end when a ΔΛ is small, so Gauss-Legendre runs over u, with
/// z = smallest × logistic(sinh 3.9u).
/// </summary>
internal sealed class WearLikelihood
{
    /// <summary>Takes the outermost nodes to within about 1e-11 of either end.</summary>
    private const double Stretch = 3.9;

    /// <summary>
    /// Terms further below the peak count for nothing, and are held here so that they do not underflow.
    /// </summary>
    private const double LeastLogTerm = -300;

    private static readonly ConcurrentDictionary<int, QuadratureRule> Rules = new();

    private readonly WearData _data;
    private readonly int _order;
    private readonly QuadratureRule _rule;

    /// <summary>For each increment and node, the part of the log integrand that no parameter touches.</summary>
    private readonly double[][] _fixedTerms;

    public WearLikelihood(WearData data, int order)
    {
        _data = data;
        _order = order;
        _rule = Rules.GetOrAdd(order, QuadratureRule.Of);

        var workspace = new double[order];
        _fixedTerms = Array.ConvertAll(data.Increments, increment => FixedTerms(increment, workspace));
    }

    /// <param name="levels">
    /// Λ at each distinct time, by process. The common process is null in the independent model.
    /// </param>
    /// <param name="gamma">The γ that all processes share.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WearExpectations Evaluate(double[]?[] levels, double gamma)
    {
        var reciprocals = new double[_data.Increments.Length][];
        var terms = new double[_order];
        var inverses = new double[_order * (levels.Length + 1)];
        var totals = default(IncrementSums);

        for (var i = 0; i < reciprocals.Length; i++)
        {
            var increment = _data.Increments[i];
            var smallest = double.PositiveInfinity;
            double sum = 0;
            foreach (var rise in increment.Rises)
            {
                smallest = Math.Min(smallest, rise);
                sum += rise;
            }

            totals.LogLikelihood -= gamma * gamma * sum / 2;
            totals.Wear += sum;
            reciprocals[i] = new double[increment.Rises.Length + 1];
            if (levels[0] is null)
            {
                AddIndependent(increment, levels, gamma, reciprocals[i], ref totals);
            }
            else
            {
                AddDriftFactors(increment, levels, gamma, ref totals);
                FillLogIntegrand(i, smallest, levels, gamma, terms, inverses);
                AddIntegral(smallest, terms, inverses, reciprocals[i], ref totals);
            }
        }

        var logLikelihood = double.IsFinite(totals.LogLikelihood) ? totals.LogLikelihood : double.NegativeInfinity;
        return new WearExpectations(logLikelihood, reciprocals, totals.Wear);
    }

    /// <summary>
    /// ΔΛ of the process at this place of an increment: 0 for the common one, and then its characteristics.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double DriftAt(int place, Increment increment, double[]?[] levels)
    {
        var process = place == 0 ? 0 : increment.Characteristics[place - 1] + 1;
        var level = levels[process]!;
        return level[increment.To] - level[increment.From];
    }

    /// <summary>ln[ΔΛ e^(γΔΛ) / √(2π)], the factor of a density that does not depend on the wear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double LogDriftFactor(double drift, double gamma) =>
        Math.Log(drift) + gamma * drift - LogMath.LogSqrtTwoPi;

    /// <summary>Without a common effect nothing is hidden, and the densities have a closed form.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddIndependent(
        Increment increment,
        double[]?[] levels,
        double gamma,
        double[] reciprocals,
        ref IncrementSums totals
    )
    {
        for (var place = 1; place < reciprocals.Length; place++)
        {
            var drift = DriftAt(place, increment, levels);
            var rise = increment.Rises[place - 1];
            reciprocals[place] = 1 / rise;
            totals.LogLikelihood += LogDriftFactor(drift, gamma);
            totals.LogLikelihood -= 1.5 * Math.Log(rise) + drift * drift * reciprocals[place] / 2;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddDriftFactors(Increment increment, double[]?[] levels, double gamma, ref IncrementSums totals)
    {
        for (var place = 0; place <= increment.Rises.Length; place++)
        {
            totals.LogLikelihood += LogDriftFactor(DriftAt(place, increment, levels), gamma);
        }
    }

    /// <summary>
    /// Fills <paramref name="terms"/> with one increment's log integrand at each node, and <paramref name="inverses"/>
    /// with a row for each of its processes: 1 ÷ that process's wear at each node.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillLogIntegrand(
        int index,
        double smallest,
        double[]?[] levels,
        double gamma,
        double[] terms,
        double[] inverses
    )
    {
        // The sum of the rises counts z once for each, which is too often by all but one.
        var increment = _data.Increments[index];
        var overcount = gamma * gamma * (increment.Rises.Length - 1) * smallest / 2;
        TensorPrimitives.MultiplyAdd(_rule.Share, overcount, _fixedTerms[index], terms);

        for (var place = 0; place <= increment.Rises.Length; place++)
        {
            var inverse = inverses.AsSpan(place * _order, _order);
            if (place == 0)
            {
                TensorPrimitives.Multiply(_rule.Share, smallest, inverse);
            }
            else
            {
                OwnWear(increment.Rises[place - 1], smallest, inverse);
            }

            var drift = DriftAt(place, increment, levels);
            TensorPrimitives.Divide(1, inverse, inverse);
            TensorPrimitives.MultiplyAdd(inverse, -drift * drift / 2, terms, terms);
        }
    }

    /// <summary>Sums the integrand over the nodes, and takes the expectations with it as their weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddIntegral(
        double smallest,
        double[] terms,
        double[] inverses,
        double[] reciprocals,
        ref IncrementSums totals
    )
    {
        var peak = TensorPrimitives.Max<double>(terms);
        TensorPrimitives.Subtract(terms, peak, terms);
        TensorPrimitives.Max(terms, LeastLogTerm, terms);
        TensorPrimitives.Exp<double>(terms, terms);
        var integral = TensorPrimitives.Sum<double>(terms);
        totals.LogLikelihood += peak + Math.Log(integral);

        var rises = reciprocals.Length - 1;
        totals.Wear -= (rises - 1) * smallest * TensorPrimitives.Dot<double>(terms, _rule.Share) / integral;
        for (var place = 0; place < reciprocals.Length; place++)
        {
            var inverse = inverses.AsSpan(place * _order, _order);
            reciprocals[place] = TensorPrimitives.Dot<double>(terms, inverse) / integral;
        }
    }

    /// <summary>The log of the quadrature weight, and of the x^(−3/2) in each density.</summary>
    private double[] FixedTerms(Increment increment, double[] workspace)
    {
        var smallest = increment.Rises.Min();
        double[] terms = [.. _rule.LogWeight];
        TensorPrimitives.Add(terms, -0.5 * Math.Log(smallest), terms);
        foreach (var rise in increment.Rises)
        {
            OwnWear(rise, smallest, workspace);
            TensorPrimitives.Log<double>(workspace, workspace);
            TensorPrimitives.MultiplyAdd(workspace, -1.5, terms, terms);
        }

        return terms;
    }

    /// <summary>rise − z at every node, without cancellation where z nears the rise.</summary>
    private void OwnWear(double rise, double smallest, Span<double> result)
    {
        TensorPrimitives.Multiply(_rule.Rest, smallest, result);
        TensorPrimitives.Add(result, rise - smallest, result);
    }

    /// <summary>Running sums over the increments.</summary>
    private struct IncrementSums
    {
        public double LogLikelihood;
        public double Wear;
    }

    /// <summary>The quadrature rule of one order, by node.</summary>
    /// <param name="Share">z ÷ the smallest rise.</param>
    /// <param name="Rest">1 − that share, computed without cancellation.</param>
    /// <param name="LogWeight">With the Jacobian, and the z^(−3/2) of the common density.</param>
    private sealed record QuadratureRule(double[] Share, double[] Rest, double[] LogWeight)
    {
        public static QuadratureRule Of(int order)
        {
            var legendre = new GaussLegendreRule(-1, 1, order);
            var nodes = legendre.Abscissas;
            var weights = legendre.Weights;

            var share = new double[order];
            var rest = new double[order];
            var logWeight = new double[order];
            for (var q = 0; q < order; q++)
            {
                var stretched = Stretch * nodes[q];
                share[q] = LogMath.Logistic(Math.Sinh(stretched));
                rest[q] = LogMath.Logistic(-Math.Sinh(stretched));
                logWeight[q] = Math.Log(weights[q] * Stretch * Math.Cosh(stretched) * rest[q] / Math.Sqrt(share[q]));
            }

            return new QuadratureRule(share, rest, logWeight);
        }
    }
}
