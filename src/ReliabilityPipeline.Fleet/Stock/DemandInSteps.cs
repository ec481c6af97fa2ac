using System.Numerics;
using System.Numerics.Tensors;
using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>
/// A demand counted in steps of several spares, where it comes in sets or is too large to follow singly.
/// </summary>
/// <param name="Steps">The distribution of the number of steps.</param>
internal sealed record DemandInSteps(DemandDistribution Steps, int Step)
{
    /// <summary>Up to the 99% point. Taking a share of a demand costs the square of its steps.</summary>
    private const int UsualSteps = 1000;

    private const int MaxSteps = 2 * UsualSteps;

    /// <summary>The chance in the far tail, which is moved to the last step. No plan buys that far.</summary>
    private const double FarTail = 1e-6;

    /// <summary>A chance that no plan can notice.</summary>
    private const double Negligible = 1e-12;

    /// <summary>Smaller chances are dropped, which keeps the work narrow and the numbers from becoming denormal.</summary>
    private const double Vanishing = 1e-20;

    /// <summary>At 1 the whole demand would be a single lump, and the ratios infinite.</summary>
    private const double MostCorrelation = 0.99;

    /// <param name="keepsSets">Whether a demand that always comes in sets is to be counted in them.</param>
    public static DemandInSteps Of(DemandDistribution demand, bool keepsSets)
    {
        var set = keepsSets ? SetSize(demand) : 1;
        var step = set * (demand.Quantile(0.99) / set / UsualSteps + 1);
        var last = Math.Min(MaxSteps, (demand.Quantile(1 - FarTail) + step - 1) / step);

        // A count between two steps is shared between them, which keeps the mean.
        var chances = new double[last + 1];
        for (var i = 0; i < demand.Probabilities.Length; i++)
        {
            var (below, beyond) = Math.DivRem(Math.Max(0, demand.First + i), step);
            var upperShare = (double)beyond / step;
            chances[Math.Min(last, below)] += demand.Probabilities[i] * (1 - upperShare);
            chances[Math.Min(last, below + 1)] += demand.Probabilities[i] * upperShare;
        }

        return new DemandInSteps(DemandDistribution.Trimmed(0, chances, Negligible), step);
    }

    /// <summary>
    /// The demand within a share of the span. Given the total it is beta-binomial: binomial where spares go singly,
    /// and more scattered where they go in lumps, which fall inside the share or outside it whole.
    /// </summary>
    /// <param name="lumpiness">The variance ÷ mean of the spares of a short span.</param>
    public DemandInSteps Share(double share, double lumpiness = 1)
    {
        if (share >= 1 || Steps.Last == 0)
        {
            return this;
        }

        if (share <= 0)
        {
            return this with { Steps = DemandDistribution.None };
        }

        // Two steps fall together with this correlation, which gives a short span the variance of its lumps.
        var pairs = Steps.Variance + Steps.Mean * (Steps.Mean - 1);
        var correlation = pairs > 0 ? Math.Clamp((lumpiness / Step - 1) * Steps.Mean / pairs, 0, MostCorrelation) : 0;
        var clumping = correlation / (1 - correlation);

        return this with
        {
            Steps = DemandDistribution.Trimmed(0, Thinned(share, clumping), Negligible),
        };
    }

    /// <summary>
    /// The other demand that one demand meets, P(k) ∝ (k + 1) P(k + 1): more demands fall in the busy futures.
    /// </summary>
    public DemandInSteps SeenByADemand()
    {
        var chances = new double[Math.Max(1, Steps.Last)];
        for (var count = Math.Max(1, Steps.First); count <= Steps.Last; count++)
        {
            chances[count - 1] = count * Steps.Probabilities[count - Steps.First];
        }

        return Steps.Last == 0 ? this : this with { Steps = DemandDistribution.Trimmed(0, chances, negligible: 0) };
    }

    /// <summary>
    /// By Pólya's urn: after n steps of which k were kept, the next is kept with the chance (p + k θ) ÷ (1 + n θ).
    /// </summary>
    private double[] Thinned(double share, double clumping)
    {
        var last = Steps.Last;
        double[] ofKeeping = [.. Enumerable.Range(0, last + 1).Select(kept => share + kept * clumping)];

        // Backward, so that a stretch of it lines up with a rising number of kept steps.
        double[] ofDropping = [.. Enumerable.Range(0, last + 1).Select(index => 1 - share + (last - index) * clumping)];

        var thinned = new double[last + 1];
        var urn = new double[last + 2];
        var moved = new double[last + 1];
        var (from, length) = (0, 1);
        urn[0] = 1;
        for (var count = 0; count <= last; count++)
        {
            var held = urn.AsSpan(from, length);
            var sum = thinned.AsSpan(from, length);
            TensorPrimitives.MultiplyAdd(
                held,
                count < Steps.First ? 0 : Steps.Probabilities[count - Steps.First],
                sum,
                sum
            );

            TensorPrimitives.Multiply(held, 1 / (1 + count * clumping), held);
            TensorPrimitives.Multiply(held, ofKeeping.AsSpan(from, length), moved);
            TensorPrimitives.Multiply(held, ofDropping.AsSpan(last - count + from, length), held);
            TensorPrimitives.Add(urn.AsSpan(from + 1, length), moved.AsSpan(0, length), urn.AsSpan(from + 1, length));

            // The band grows by one, and loses an end that has vanished.
            length++;
            if (urn[from + length - 1] < Vanishing)
            {
                urn[from + --length] = 0;
            }

            if (length > 1 && urn[from] < Vanishing)
            {
                (from, length) = (from + 1, length - 1);
            }
        }

        return thinned;
    }

    private static int SetSize(DemandDistribution demand)
    {
        var size = BigInteger.Zero;
        for (var i = 0; i < demand.Probabilities.Length && !size.IsOne; i++)
        {
            if (demand.Probabilities[i] > 0)
            {
                size = BigInteger.GreatestCommonDivisor(size, demand.First + i);
            }
        }

        return Math.Max(1, (int)size);
    }
}
