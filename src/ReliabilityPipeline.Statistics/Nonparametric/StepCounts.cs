using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Statistics.Nonparametric;

/// <summary>
/// A sample's exact failures, survivors and late entries, each counted at the last step of a curve that it reaches.
/// </summary>
internal sealed record StepCounts(double[] Failures, double[] Survivors, double[] Entries)
{
    /// <summary>The steps stand at <paramref name="ages"/>, which are sorted and distinct.</summary>
    public static StepCounts Of(double[] ages, LikelihoodTerms terms) =>
        new(ByStep(ages, terms.Failures), ByStep(ages, terms.Survivors), ByStep(ages, terms.Entries));

    private static double[] ByStep(double[] ages, WeightedAges terms)
    {
        var sums = new double[ages.Length];
        var sorted = AgeOrder.Sorted(terms.Ages.Values, terms.Weights);
        var reached = 0;
        for (var i = 0; i < terms.Count; i++)
        {
            while (reached < ages.Length && ages[reached] <= sorted.Ages[i])
            {
                reached++;
            }

            if (reached > 0)
            {
                sums[reached - 1] += sorted.Weights[i];
            }
        }

        return sums;
    }
}
