using MathNet.Numerics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>A count in three figures, which is the shape that every member's forecast has.</summary>
/// <remarks>Its distribution is none with that chance, and otherwise one more than a negative binomial.</remarks>
internal readonly record struct CountMoments(double Mean, double Variance, double ChanceOfNone)
{
    /// <summary>Distributions are held count by count, so this bounds the memory of those made together.</summary>
    private const double MaxCounts = 2e7;

    /// <summary>Keeps a mean off 0, and a dispersion off 1, where the negative binomial has no formula.</summary>
    private const double Tiny = 1e-6;

    /// <summary>Bounds the variance, as a multiple of a geometric count's, where next to nothing follows the first spare.</summary>
    private const double MostLumpiness = 30;

    /// <summary>The ratios up to so large a count cannot overflow, or underflow, when they are multiplied.</summary>
    private const int MostMultiplied = 16;

    private double MeanSquare => Variance + Mean * Mean;

    public static CountMoments NegativeBinomial(double mean, double variance) =>
        new(mean, variance, Math.Exp(LogChance(0, mean, variance)));

    /// <summary>
    /// The members' weighted mean. That of the spreads is geometric, so that an unlikely wide member has little say.
    /// </summary>
    /// <param name="weights">They sum to 1.</param>
    public static CountMoments Blend(CountMoments[] counts, double[] weights)
    {
        double Average(Func<CountMoments, double> figure)
        {
            double sum = 0;
            for (var i = 0; i < counts.Length; i++)
            {
                sum += weights[i] * figure(counts[i]);
            }

            return sum;
        }

        var mean = Average(count => count.Mean);
        var chanceOfAny = Math.Max(Tiny, Average(count => 1 - count.ChanceOfNone));
        var ifAny = mean / chanceOfAny;

        double LogSpread(CountMoments count)
        {
            var (further, variance) = count.BeyondTheFirst();
            var offset = 1 + further - ifAny;
            return (1 - count.ChanceOfNone) * Math.Log(variance + offset * offset);
        }

        var spread = Math.Exp(Average(LogSpread) / chanceOfAny);
        return new CountMoments(
            mean,
            chanceOfAny * (spread + ifAny * ifAny) - mean * mean,
            Math.Max(0, 1 - chanceOfAny)
        );
    }

    /// <summary>Of a negative binomial, or of a Poisson count if the variance is not above the mean.</summary>
    public static double LogChance(double count, double mean, double variance)
    {
        mean = Math.Max(Tiny, mean);
        var dispersion = Math.Max(1 + Tiny, variance / mean);
        var size = mean / (dispersion - 1);
        var ofNone = -size * Math.Log(dispersion);
        if (count == 0)
        {
            return ofNone;
        }

        if (count <= MostMultiplied && double.IsInteger(count))
        {
            // The ratios of neighbouring chances, which take one logarithm where the gamma functions take seven.
            double overNone = 1;
            for (var earlier = 0; earlier < count; earlier++)
            {
                overNone *= (mean + (dispersion - 1) * earlier) / (dispersion * (earlier + 1));
            }

            return ofNone + Math.Log(overNone);
        }

        var ways =
            SpecialFunctions.GammaLn(count + size)
            - SpecialFunctions.GammaLn(size)
            - SpecialFunctions.GammaLn(count + 1);
        return ofNone + ways + count * Math.Log(1 - 1 / dispersion);
    }

    public double LogChance(double count)
    {
        if (count == 0)
        {
            return Math.Log(ChanceOfNone);
        }

        var (mean, variance) = BeyondTheFirst();
        return Math.Log(1 - ChanceOfNone) + LogChance(count - 1, mean, variance);
    }

    /// <summary>The part of the count that falls to one of several independent places.</summary>
    public CountMoments Share(double share)
    {
        // Where demand is seldom none, it comes in many pieces and not in one lump, so a place is seldom idle either.
        var spread = NegativeBinomial(share * Mean, share * Variance);
        var ofLumps = Math.Pow(ChanceOfNone, share);
        return spread with { ChanceOfNone = double.Lerp(spread.ChanceOfNone, ofLumps, ChanceOfNone) };
    }

    /// <param name="distributions">How many of this size the caller will hold at once.</param>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public DemandDistribution Distribution(int distributions = 1)
    {
        if (Mean < Tiny)
        {
            return DemandDistribution.None;
        }

        // The body is some 14 standard deviations wide, and the tail takes 25 dispersions to die away.
        var (mean, variance) = BeyondTheFirst();
        var counts = mean + 14 * Math.Sqrt(variance) + 25 * variance / mean;
        var held = ChanceOfNone < Tiny ? counts - mean : counts;
        InvalidInputException.ThrowUnless(
            mean <= DemandLimits.MaxDemand && held * distributions <= MaxCounts,
            "the issues are too large to forecast spare by spare; check their quantities, or count in larger units"
        );

        var some = CountDistribution.Of(mean, variance).Plus(1);
        return ChanceOfNone < Tiny
            ? some
            : DemandDistribution.Mixture([new(DemandDistribution.None, ChanceOfNone), new(some, 1 - ChanceOfNone)]);
    }

    /// <summary>Given that there is any demand, the moments of what follows its first spare.</summary>
    private (double Mean, double Variance) BeyondTheFirst()
    {
        var chanceOfAny = Math.Max(Tiny, 1 - ChanceOfNone);
        var ifAny = Mean / chanceOfAny;
        var mean = Math.Max(Tiny, ifAny - 1);
        var variance = MeanSquare / chanceOfAny - ifAny * ifAny;
        return (mean, Math.Clamp(variance, mean, MostLumpiness * mean * (1 + mean)));
    }
}
