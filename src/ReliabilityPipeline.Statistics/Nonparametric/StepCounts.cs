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
        for (var i = 0; i < terms.Count; i++)
        {
            var reached = SurvivalCurve.CountUpTo(ages, terms.Ages.Values[i]);
            if (reached > 0)
            {
                sums[reached - 1] += terms.Weights[i];
            }
        }

        return sums;
    }
}
