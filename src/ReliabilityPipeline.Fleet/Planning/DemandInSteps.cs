using System.Numerics;
using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Planning;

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

    /// <summary>Smaller numbers are dropped before they become denormal, and slow.</summary>
    private const double Vanishing = 1e-100;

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

    /// <summary>What remains if each step is kept with this chance: Σ P(n) (1 − p + p z)ⁿ by Horner's rule.</summary>
    public DemandInSteps Share(double share)
    {
        if (share >= 1)
        {
            return this;
        }

        var chances = new double[Steps.Last + 1];
        for (var count = Steps.Last; count >= 0; count--)
        {
            for (var kept = Steps.Last - count; kept > 0; kept--)
            {
                var chance = (1 - share) * chances[kept] + share * chances[kept - 1];
                chances[kept] = chance > Vanishing ? chance : 0;
            }

            var own = count >= Steps.First ? Steps.Probabilities[count - Steps.First] : 0;
            chances[0] = (1 - share) * chances[0] + own;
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
