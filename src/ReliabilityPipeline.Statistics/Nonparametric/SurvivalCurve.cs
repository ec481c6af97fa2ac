using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Statistics.Nonparametric;

/// <summary>One step of an empirical curve. <paramref name="Survival"/> holds from <paramref name="Age"/> on.</summary>
/// <param name="LogVariance">Greenwood's variance of ln S.</param>
public readonly record struct SurvivalStep(
    double Age,
    double AtRisk,
    double Failures,
    double Survival,
    double LogVariance
);

/// <summary>
/// The nonparametric maximum-likelihood curve: Kaplan-Meier with delayed entry, or Turnbull's estimate where failures
/// are known only to an interval. Turnbull's steps stand at the ends of the intervals.
/// </summary>
public sealed class SurvivalCurve
{
    private readonly double[] _ages;

    private SurvivalCurve(SurvivalStep[] steps) => (Steps, _ages) = (steps, [.. steps.Select(step => step.Age)]);

    public IReadOnlyList<SurvivalStep> Steps { get; }

    public static SurvivalCurve Estimate(LifeData data) => Estimate(data.CurveTerms);

    public double SurvivalAt(double age) => CountUpTo(_ages, age) is > 0 and var count ? Steps[count - 1].Survival : 1;

    internal static SurvivalCurve Estimate(LikelihoodTerms terms)
    {
        var intervals = terms.IntervalStarts;
        double[] ages =
        [
            .. terms
                .Failures.Ages.Values.Concat(terms.IntervalEnds.Values)
                .Concat(intervals.Count > 0 ? terms.Entries.Ages.Values : [])
                .Distinct()
                .Order(),
        ];
        double[] exact = ByStep(ages, terms.Failures),
            survivors = ByStep(ages, terms.Survivors),
            entries = ByStep(ages, terms.Entries);
        var spans = intervals
            .Weights.Select(
                (weight, i) =>
                    (
                        Weight: weight,
                        From: CountUpTo(ages, intervals.Ages.Values[i]),
                        To: CountUpTo(ages, terms.IntervalEnds.Values[i])
                    )
            )
            .Where(span => span.Weight > 0)
            .ToArray();
        double[] failures = new double[ages.Length],
            atRisk = new double[ages.Length],
            survival = new double[ages.Length + 1],
            pull = new double[ages.Length + 1];
        double[] hazards = [.. ages.Select((_, j) => 1.0 / (ages.Length + 1 - j))];

        // Self-consistency: share each interval's failures over its steps, then take failures ÷ units at risk as the hazards.
        for (var iteration = 0; iteration < 10_000; iteration++)
        {
            survival[0] = 1;
            for (var j = 0; j < ages.Length; j++)
            {
                survival[j + 1] = survival[j] * (1 - Math.Min(hazards[j], 1 - 1e-6));
            }

            Array.Clear(pull);
            foreach (var (weight, from, to) in spans)
            {
                var share = weight / Math.Max(survival[from] - survival[to], 1e-300);
                pull[from] -= share;
                pull[to] += share;
            }

            double change = 0,
                pulled = 0,
                units = 0;
            for (var j = ages.Length - 1; j >= 0; j--)
            {
                pulled += pull[j + 1];
                failures[j] = exact[j] + Math.Max(0, pulled * (survival[j] - survival[j + 1]));
                units += failures[j] + survivors[j] - entries[j];
                atRisk[j] = Math.Max(units, failures[j]);
                var hazard = atRisk[j] > 0 ? failures[j] / atRisk[j] : 0;
                change = Math.Max(change, Math.Abs(hazard - hazards[j]));
                hazards[j] = hazard;
            }

            if (spans.Length == 0 || change < 1e-9)
            {
                break;
            }
        }

        var steps = new List<SurvivalStep>();
        double surviving = 1,
            variance = 0;
        for (var j = 0; j < ages.Length; j++)
        {
            if (failures[j] < 1e-6)
            {
                continue;
            }

            surviving *= 1 - hazards[j];
            variance += hazards[j] / (atRisk[j] - failures[j]);
            steps.Add(new SurvivalStep(ages[j], atRisk[j], failures[j], surviving, variance));
        }

        return new SurvivalCurve([.. steps]);
    }

    /// <summary>How many of the sorted, distinct ages are at most <paramref name="age"/>.</summary>
    internal static int CountUpTo(double[] ages, double age)
    {
        var index = Array.BinarySearch(ages, age);
        return index >= 0 ? index + 1 : ~index;
    }

    /// <summary>The weights summed at the last of the sorted ages that each term reaches.</summary>
    internal static double[] ByStep(double[] ages, WeightedAges terms)
    {
        var sums = new double[ages.Length];
        for (var i = 0; i < terms.Count; i++)
        {
            if (CountUpTo(ages, terms.Ages.Values[i]) is > 0 and var count)
            {
                sums[count - 1] += terms.Weights[i];
            }
        }

        return sums;
    }
}
