using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Data;

internal sealed record WeightedAges(Ages Ages, double[] Weights)
{
    public int Count => Weights.Length;
}

/// <summary>
/// The one likelihood that every family shares:
/// ℓ = Σ ln f(failure) + Σ ln S(survivor) − Σ ln S(entry) + Σ ln[S(start) − S(end)], each term times its weight.
/// </summary>
/// <param name="IntervalStarts">A start of 0 stands for "from the very beginning", where S is 1 in every family.</param>
/// <param name="FailureModes">The known cause of each entry of <paramref name="Failures"/>, if any has one.</param>
internal sealed record LikelihoodTerms(
    WeightedAges Failures,
    WeightedAges Survivors,
    WeightedAges Entries,
    WeightedAges IntervalStarts,
    Ages IntervalEnds,
    string?[]? FailureModes = null
)
{
    public int Count => Failures.Count + Survivors.Count + Entries.Count + 2 * IntervalStarts.Count;

    public double FailureCount => Sum(Failures.Weights) + Sum(IntervalStarts.Weights);

    public double OldestAge =>
        new[] { Failures.Ages, Survivors.Ages, IntervalEnds }.Max(ages =>
            ages.Count == 0 ? 0 : TensorPrimitives.Max<double>(ages.Values)
        );

    /// <summary>Time at risk, with a failure in an interval counted to the interval's middle.</summary>
    public double Exposure =>
        Total(Failures)
        + Total(Survivors)
        - Total(Entries)
        + (Total(IntervalStarts) + Dot(IntervalEnds.Values, IntervalStarts.Weights)) / 2;

    /// <summary>The geometric mean age at failure. Parameters are expressed relative to it, so the unit of time does not matter.</summary>
    public double TypicalFailureAge =>
        Math.Exp(
            (Dot(Failures.Ages.Logs, Failures.Weights) + Dot(IntervalEnds.Logs, IntervalStarts.Weights)) / FailureCount
        );

    public static LikelihoodTerms Of(Lifetime[] rows) => TermColumns.Of(rows, RowTally.BySlice(rows));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool SaysNothing(in Lifetime row) => row.Count == 0 || (row.Lower == row.Entry && row.IsSurvivor);

    public double LogLikelihood(LifeDistribution distribution)
    {
        var buffer = ArrayPool<double>.Shared.Rent(Count);
        distribution.LogDensity(Failures.Ages, buffer.AsSpan(0, Failures.Count));
        var total = Dot(buffer, Failures.Weights);
        distribution.LogSurvival(Survivors.Ages, buffer.AsSpan(0, Survivors.Count));
        total += Dot(buffer, Survivors.Weights);
        distribution.LogSurvival(Entries.Ages, buffer.AsSpan(0, Entries.Count));
        total -= Dot(buffer, Entries.Weights);
        ArrayPool<double>.Shared.Return(buffer);
        for (var i = 0; i < IntervalStarts.Count; i++)
        {
            if (IntervalStarts.Weights[i] == 0)
            {
                continue;
            }

            var start = IntervalStarts.Ages.Values[i];
            var atStart = start > 0 ? distribution.LogSurvival(start) : 0;
            total +=
                IntervalStarts.Weights[i] * LogMath.Subtract(atStart, distribution.LogSurvival(IntervalEnds.Values[i]));
        }

        return double.IsFinite(total) ? total : double.NegativeInfinity;
    }

    private static double Sum(double[] values) => TensorPrimitives.Sum<double>(values);

    private static double Total(WeightedAges terms) => Dot(terms.Ages.Values, terms.Weights);

    private static double Dot(double[] values, double[] weights)
    {
        var sum = TensorPrimitives.Dot<double>(values.AsSpan(0, weights.Length), weights);

        // A row left out of a resample has weight 0, and 0 × −∞ must count as 0.
        return double.IsNaN(sum) ? weights.Select((weight, i) => weight == 0 ? 0 : weight * values[i]).Sum() : sum;
    }
}
