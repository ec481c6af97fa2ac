using System.Numerics.Tensors;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>One component of a mixture of demands.</summary>
internal readonly record struct WeightedDemand(DemandDistribution Demand, double Weight);

/// <summary>
/// The distribution of a number of spares: <c>Probabilities[i]</c> is the chance of exactly <c>First + i</c>.
/// </summary>
/// <remarks>
/// It is what the engines hand to everything above them. The probabilities are not negative and sum to 1, but for tails
/// too small to move a level. It is never changed: a sum or a mixture is a new one.
/// </remarks>
public sealed class DemandDistribution(int first, double[] probabilities)
{
    /// <summary>Beside the total probability of 1, a chance below this is lost in rounding.</summary>
    internal const double Negligible = 1e-15;

    /// <summary>Keeps rounding from adding a part to a level that reaches its probability exactly.</summary>
    private const double QuantileTolerance = 1e-12;

    /// <summary>No demand, for certain.</summary>
    public static DemandDistribution None { get; } = new(0, [1]);

    public int First => first;

    public int Last => first + probabilities.Length - 1;

    public ReadOnlySpan<double> Probabilities => probabilities;

    public double Mean
    {
        get
        {
            double aboveFirst = 0;
            for (var i = 0; i < probabilities.Length; i++)
            {
                aboveFirst += probabilities[i] * i;
            }

            return first + aboveFirst;
        }
    }

    public double Variance
    {
        get
        {
            var centre = Mean - first;
            double variance = 0;
            for (var i = 0; i < probabilities.Length; i++)
            {
                var deviation = i - centre;
                variance += probabilities[i] * deviation * deviation;
            }

            return variance;
        }
    }

    /// <summary>The empirical distribution of a sample.</summary>
    internal static DemandDistribution OfCounts(IReadOnlyCollection<int> counts)
    {
        var outcomes = new List<WeightedDemand>();
        foreach (var (count, timesSeen) in counts.CountBy(count => count))
        {
            outcomes.Add(new WeightedDemand(new DemandDistribution(count, [1]), timesSeen));
        }

        return Mixture([.. outcomes]);
    }

    /// <summary>The weights need not sum to 1.</summary>
    internal static DemandDistribution Mixture(ReadOnlySpan<WeightedDemand> parts)
    {
        if (parts.Length == 1)
        {
            return parts[0].Demand;
        }

        var lowest = int.MaxValue;
        var highest = 0;
        double totalWeight = 0;
        foreach (var (demand, weight) in parts)
        {
            lowest = Math.Min(lowest, demand.First);
            highest = Math.Max(highest, demand.Last);
            totalWeight += weight;
        }

        var mixed = new double[highest - lowest + 1];
        foreach (var (demand, weight) in parts)
        {
            demand.AddTo(mixed.AsSpan(demand.First - lowest), weight / totalWeight);
        }

        return new DemandDistribution(lowest, mixed);
    }

    /// <summary>The sum with an independent count.</summary>
    internal DemandDistribution Plus(DemandDistribution other)
    {
        var sum = new double[probabilities.Length + other.Probabilities.Length - 1];
        for (var i = 0; i < probabilities.Length; i++)
        {
            other.AddTo(sum.AsSpan(i), probabilities[i]);
        }

        return Trimmed(first + other.First, sum, Negligible);
    }

    internal DemandDistribution Plus(int certain) => new(first + certain, probabilities);

    /// <summary>The number of parts, where this is the number of sets of them.</summary>
    public DemandDistribution Times(int partsInSet)
    {
        if (partsInSet == 1)
        {
            return this;
        }

        var spaced = new double[(probabilities.Length - 1) * partsInSet + 1];
        for (var i = 0; i < probabilities.Length; i++)
        {
            spaced[i * partsInSet] = probabilities[i];
        }

        return new DemandDistribution(first * partsInSet, spaced);
    }

    /// <summary>With each count shared between the multiples on either side of it, which keeps the mean.</summary>
    internal DemandDistribution InSetsOf(int size)
    {
        if (size == 1)
        {
            return this;
        }

        var fewest = first / size;
        var sets = new double[Last / size - fewest + 2];
        for (var i = 0; i < probabilities.Length; i++)
        {
            var (whole, loose) = Math.DivRem(first + i, size);
            sets[whole - fewest] += probabilities[i] * (size - loose) / size;
            sets[whole - fewest + 1] += probabilities[i] * loose / size;
        }

        return new DemandDistribution(fewest, sets).Times(size);
    }

    /// <summary>P(N ≤ n).</summary>
    internal double Cdf(long n)
    {
        if (n < first)
        {
            return 0;
        }

        if (n >= Last)
        {
            return 1;
        }

        var upToN = Probabilities[..(int)(n - first + 1)];
        return Math.Min(1, TensorPrimitives.Sum(upToN));
    }

    /// <summary>The stock level: the smallest n with P(N ≤ n) ≥ p.</summary>
    internal int Quantile(double probability)
    {
        double reached = 0;
        for (var i = 0; i < probabilities.Length; i++)
        {
            reached += probabilities[i];
            if (reached >= probability - QuantileTolerance)
            {
                return first + i;
            }
        }

        return Last;
    }

    /// <summary>Without the negligible ends, and rescaled to sum to 1.</summary>
    internal static DemandDistribution Trimmed(int first, ReadOnlySpan<double> probabilities, double negligible)
    {
        var from = 0;
        var to = probabilities.Length;
        while (from < to - 1 && probabilities[from] < negligible)
        {
            from++;
        }

        while (to > from + 1 && probabilities[to - 1] < negligible)
        {
            to--;
        }

        var kept = probabilities[from..to].ToArray();
        var total = TensorPrimitives.Sum<double>(kept);
        TensorPrimitives.Divide(kept, total, kept);
        return new DemandDistribution(first + from, kept);
    }

    private void AddTo(Span<double> target, double weight)
    {
        for (var i = 0; i < probabilities.Length; i++)
        {
            target[i] += weight * probabilities[i];
        }
    }

    /// <summary>The same, with any greater demand taken as this one.</summary>
    internal DemandDistribution AtMost(int limit)
    {
        var below = Probabilities.ToArray().Take(limit - First).ToArray();
        return limit >= First + Probabilities.Length
            ? this
            : new DemandDistribution(Math.Min(First, limit), [.. below, Math.Max(0, 1 - below.Sum())]);
    }
}
