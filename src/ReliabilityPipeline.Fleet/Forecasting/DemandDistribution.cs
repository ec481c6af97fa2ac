using System.Numerics.Tensors;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The distribution of a number of spares: <c>Probabilities[i]</c> is the chance of exactly <c>First + i</c>.</summary>
public sealed class DemandDistribution(int first, double[] probabilities)
{
    public static DemandDistribution None { get; } = new(0, [1]);

    public int First => first;

    public int Last => first + probabilities.Length - 1;

    public ReadOnlySpan<double> Probabilities => probabilities;

    public double Mean => first + Moment(0, squared: false);

    public double Variance => Moment(Mean - first, squared: true);

    public static DemandDistribution OfCounts(IReadOnlyCollection<int> counts) =>
        Mixture([
            .. counts
                .CountBy(count => count)
                .Select(pair => (new DemandDistribution(pair.Key, [1]), (double)pair.Value)),
        ]);

    /// <summary>The weights need not sum to 1.</summary>
    public static DemandDistribution Mixture(ReadOnlySpan<(DemandDistribution Demand, double Weight)> parts)
    {
        if (parts.Length == 1)
        {
            return parts[0].Demand;
        }

        var (lowest, highest, total) = (int.MaxValue, 0, 0.0);
        foreach (var (demand, weight) in parts)
        {
            (lowest, highest, total) = (Math.Min(lowest, demand.First), Math.Max(highest, demand.Last), total + weight);
        }

        var mixed = new double[highest - lowest + 1];
        foreach (var (demand, weight) in parts)
        {
            demand.AddTo(mixed.AsSpan(demand.First - lowest), weight / total);
        }

        return new DemandDistribution(lowest, mixed);
    }

    /// <summary>The sum with an independent count.</summary>
    public DemandDistribution Plus(DemandDistribution other)
    {
        var sum = new double[probabilities.Length + other.Probabilities.Length - 1];
        for (var i = 0; i < probabilities.Length; i++)
        {
            other.AddTo(sum.AsSpan(i), probabilities[i]);
        }

        return Trimmed(first + other.First, sum, 1e-15);
    }

    public DemandDistribution Plus(int certain) => new(first + certain, probabilities);

    /// <summary>P(N ≤ n).</summary>
    public double Cdf(long n) =>
        n < first ? 0
        : n >= Last ? 1
        : Math.Min(1, TensorPrimitives.Sum(Probabilities[..(int)(n - first + 1)]));

    /// <summary>The stock level: the smallest n with P(N ≤ n) ≥ p.</summary>
    public int Quantile(double probability)
    {
        double reached = 0;
        for (var i = 0; i < probabilities.Length; i++)
        {
            if ((reached += probabilities[i]) >= probability - 1e-12)
            {
                return first + i;
            }
        }

        return Last;
    }

    /// <summary>Without the negligible ends, and rescaled to sum to 1.</summary>
    internal static DemandDistribution Trimmed(int first, ReadOnlySpan<double> probabilities, double negligible)
    {
        int from = 0,
            to = probabilities.Length;
        while (from < to - 1 && probabilities[from] < negligible)
        {
            from++;
        }

        while (to > from + 1 && probabilities[to - 1] < negligible)
        {
            to--;
        }

        var kept = probabilities[from..to].ToArray();
        TensorPrimitives.Divide(kept, TensorPrimitives.Sum<double>(kept), kept);
        return new DemandDistribution(first + from, kept);
    }

    private void AddTo(Span<double> target, double weight)
    {
        for (var i = 0; i < probabilities.Length; i++)
        {
            target[i] += weight * probabilities[i];
        }
    }

    private double Moment(double centre, bool squared)
    {
        double total = 0;
        for (var i = 0; i < probabilities.Length; i++)
        {
            total += probabilities[i] * (i - centre) * (squared ? i - centre : 1);
        }

        return total;
    }
}
