using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Statistics.Nonparametric;

/// <summary>One step of an empirical curve.</summary>
/// <param name="Age">Where the curve steps down.</param>
/// <param name="AtRisk">The units that were watched and working just before that age.</param>
/// <param name="Failures">Those that failed at it. Failures within an interval are shared over its steps.</param>
/// <param name="Survival">The chance of outliving that age, which holds up to the next step.</param>
/// <param name="LogVariance">Greenwood's variance of ln S; infinite once survival is 0.</param>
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
    /// <summary>
    /// Turnbull's iteration only approaches 0 where there is no step, so fewer failures than this count as none.
    /// </summary>
    private const double NegligibleFailures = 1e-6;

    private readonly double[] _ages;

    private SurvivalCurve(List<SurvivalStep> steps)
    {
        Steps = steps.AsReadOnly();
        _ages = [.. steps.Select(step => step.Age)];
    }

    /// <summary>In rising order of age; empty without failures.</summary>
    public IReadOnlyList<SurvivalStep> Steps { get; }

    /// <summary>
    /// The curve of a sample. With failures in intervals, a large sample is first grouped onto a grid of ages.
    /// </summary>
    public static SurvivalCurve Estimate(LifeData data) => Estimate(data.CurveTerms);

    /// <summary>The chance of outliving this age: 1 before the first step, and flat after the last.</summary>
    public double SurvivalAt(double age)
    {
        var stepsPassed = CountUpTo(_ages, age);
        return stepsPassed > 0 ? Steps[stepsPassed - 1].Survival : 1;
    }

    internal static SurvivalCurve Estimate(LikelihoodTerms terms)
    {
        var ages = PossibleStepAges(terms);
        var estimate = SelfConsistentHazards.Solve(ages, terms);

        var steps = new List<SurvivalStep>(ages.Length);
        double survival = 1;
        double variance = 0;
        for (var j = 0; j < ages.Length; j++)
        {
            var failures = estimate.Failures[j];
            if (failures < NegligibleFailures)
            {
                continue;
            }

            var atRisk = estimate.AtRisk[j];
            var hazard = estimate.Hazards[j];
            survival *= 1 - hazard;
            variance += hazard / (atRisk - failures);
            steps.Add(new SurvivalStep(ages[j], atRisk, failures, survival, variance));
        }

        return new SurvivalCurve(steps);
    }

    /// <summary>How many of the sorted, distinct ages are at most <paramref name="age"/>.</summary>
    internal static int CountUpTo(double[] ages, double age)
    {
        var index = Array.BinarySearch(ages, age);
        return index >= 0 ? index + 1 : ~index;
    }

    private static double[] PossibleStepAges(LikelihoodTerms terms)
    {
        // It matters whether a failure within an interval came before or after another unit's entry.
        var entries = terms.IntervalStarts.Count > 0 ? terms.Entries.Ages.Values : [];
        return AgeOrder.Distinct([.. terms.Failures.Ages.Values, .. terms.IntervalEnds.Values, .. entries]);
    }
}
