using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>One column of the likelihood: ages, each with the number of units that it stands for.</summary>
internal sealed record WeightedAges(Ages Ages, double[] Weights)
{
    public int Count => Weights.Length;
}

/// <summary>
/// The one likelihood that every family shares:
/// ℓ = Σ ln f(failure) + Σ ln S(survivor) − Σ ln S(entry) + Σ ln[S(start) − S(end)], each term times its weight.
/// </summary>
/// <remarks>
/// Every family is judged by this one likelihood, with no constant dropped, so their values can be compared. A weight
/// may be 0, as in a resample that missed a unit. The arrays are shared between fits and threads, and must not be
/// written to once the terms are made.
/// </remarks>
/// <param name="Failures">The ages of exact failures.</param>
/// <param name="Survivors">The ages at which working units were last seen.</param>
/// <param name="Entries">The ages above 0 at which units came under observation.</param>
/// <param name="IntervalStarts">
/// A start of 0 stands for "from the very beginning", where S is 1 in every family.
/// </param>
/// <param name="IntervalEnds">The end of each interval, which shares the weight of its start.</param>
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

    public double OldestAge => new[] { Failures.Ages, Survivors.Ages, IntervalEnds }.Max(Oldest);

    /// <summary>Time at risk, with a failure in an interval counted to the interval's middle.</summary>
    public double Exposure
    {
        get
        {
            var toMiddles = (Total(IntervalStarts) + Dot(IntervalEnds.Values, IntervalStarts.Weights)) / 2;
            return Total(Failures) + Total(Survivors) - Total(Entries) + toMiddles;
        }
    }

    /// <summary>
    /// The geometric mean age at failure. Parameters are expressed relative to it, so the unit of time does not matter.
    /// </summary>
    public double TypicalFailureAge
    {
        get
        {
            var exactLogAges = Dot(Failures.Ages.Logs, Failures.Weights);
            var intervalLogAges = Dot(IntervalEnds.Logs, IntervalStarts.Weights);
            return Math.Exp((exactLogAges + intervalLogAges) / FailureCount);
        }
    }

    public static LikelihoodTerms Of(Lifetime[] rows) => TermColumns.Of(rows, RowTally.BySlice(rows));

    /// <summary>
    /// Whether a row adds nothing to ℓ: it has no units, or they survived but were watched for no time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool SaysNothing(in Lifetime row) => row.Count == 0 || (row.Lower == row.Entry && row.IsSurvivor);

    /// <summary>ℓ under this model, or −∞ where it cannot be evaluated.</summary>
    public double LogLikelihood(LifeDistribution distribution)
    {
        var buffer = ArrayPool<double>.Shared.Rent(Count);
        distribution.LogDensity(Failures.Ages, buffer.AsSpan(0, Failures.Count));
        var total = Dot(buffer, Failures.Weights);

        distribution.LogSurvival(Survivors.Ages, buffer.AsSpan(0, Survivors.Count));
        total += Dot(buffer, Survivors.Weights);

        if (Entries.Count > 0)
        {
            distribution.LogSurvival(Entries.Ages, buffer.AsSpan(0, Entries.Count));
            total -= Dot(buffer, Entries.Weights);
        }

        ArrayPool<double>.Shared.Return(buffer);

        for (var i = 0; i < IntervalStarts.Count; i++)
        {
            var weight = IntervalStarts.Weights[i];
            if (weight != 0)
            {
                total += weight * LogChanceOfInterval(distribution, i);
            }
        }

        return double.IsFinite(total) ? total : double.NegativeInfinity;
    }

    private double LogChanceOfInterval(LifeDistribution distribution, int interval)
    {
        var start = IntervalStarts.Ages.Values[interval];
        var atStart = start > 0 ? distribution.LogSurvival(start) : 0;
        var atEnd = distribution.LogSurvival(IntervalEnds.Values[interval]);
        return LogMath.Subtract(atStart, atEnd);
    }

    private static double Oldest(Ages ages) => ages.Count == 0 ? 0 : TensorPrimitives.Max<double>(ages.Values);

    private static double Sum(double[] values) => TensorPrimitives.Sum<double>(values);

    private static double Total(WeightedAges terms) => Dot(terms.Ages.Values, terms.Weights);

    private static double Dot(double[] values, double[] weights)
    {
        var sum = TensorPrimitives.Dot<double>(values.AsSpan(0, weights.Length), weights);
        return double.IsNaN(sum) ? DotSkippingZeroWeights(values, weights) : sum;
    }

    /// <summary>A row left out of a resample has weight 0, and 0 × −∞ must count as 0.</summary>
    private static double DotSkippingZeroWeights(double[] values, double[] weights)
    {
        double sum = 0;
        for (var i = 0; i < weights.Length; i++)
        {
            if (weights[i] != 0)
            {
                sum += weights[i] * values[i];
            }
        }

        return sum;
    }
}
