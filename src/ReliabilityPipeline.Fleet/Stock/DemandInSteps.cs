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

    /// <summary>Beside the chance of the mean, a smaller one adds nothing.</summary>
    private const double Vanishing = 1e-16;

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

        var chances = new double[Steps.Last + 1];
        var ofCount = new double[Steps.Last + 1];
        for (var count = Steps.First; count <= Steps.Last; count++)
        {
            var kept = ofCount.AsSpan(0, count + 1);
            FillBetaBinomial(kept, share, clumping);
            var weight = Steps.Probabilities[count - Steps.First] / TensorPrimitives.Sum<double>(kept);
            var sum = chances.AsSpan(0, count + 1);
            TensorPrimitives.MultiplyAdd(kept, weight, sum, sum);
        }

        return this with
        {
            Steps = DemandDistribution.Trimmed(0, chances, Negligible),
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

    /// <summary>In proportion only, and outward from the mean, so that nothing underflows.</summary>
    private static void FillBetaBinomial(Span<double> chances, double share, double clumping)
    {
        var count = chances.Length - 1;
        double Ratio(int kept) =>
            (count - kept) * (share + kept * clumping) / ((kept + 1) * (1 - share + (count - kept - 1) * clumping));

        var middle = (int)Math.Round(count * share);
        chances.Clear();
        chances[middle] = 1;
        for (var kept = middle; kept < count && chances[kept] > Vanishing; kept++)
        {
            chances[kept + 1] = chances[kept] * Ratio(kept);
        }

        for (var kept = middle; kept > 0 && chances[kept] > Vanishing; kept--)
        {
            chances[kept - 1] = chances[kept] / Ratio(kept - 1);
        }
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
