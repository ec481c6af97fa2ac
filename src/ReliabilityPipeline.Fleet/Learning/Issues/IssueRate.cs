using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Learning.Issues;

/// <summary>The demand that a part's issues lead one to expect.</summary>
/// <param name="PerMonth">The expected spares.</param>
/// <param name="Lumpiness">The variance ÷ mean of a month's spares, if the rate were known.</param>
/// <param name="Doubt">The variance ÷ mean of the rate itself.</param>
internal readonly record struct IssueRate(double PerMonth, double Lumpiness, double Doubt)
{
    /// <summary>Distributions are held count by count, so this bounds the memory of those made together.</summary>
    private const double MaxCounts = 2e7;

    /// <summary>A negative binomial.</summary>
    /// <param name="distributions">How many of this size the caller will hold at once.</param>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public DemandDistribution Over(double days, int distributions = 1)
    {
        var months = days / Days.PerMonth;
        var mean = PerMonth * months;

        // Discounting amounts to a rate that walks at random, which adds this to the doubt about its mean.
        var wander = 1 + (1 - DiscountedCount.UsualDiscount) * months / 3;
        var dispersion = Lumpiness + months * Doubt * wander;

        // The body is some 14 standard deviations wide, and the tail takes 25 dispersions to die away.
        var counts = 14 * Math.Sqrt(mean * dispersion) + 25 * dispersion;
        InvalidInputException.ThrowUnless(
            mean <= DemandLimits.MaxDemand && counts * distributions <= MaxCounts,
            "the issues are too large to forecast spare by spare; check their quantities, or count in larger units"
        );
        return CountDistribution.Of(mean, mean * dispersion);
    }
}
