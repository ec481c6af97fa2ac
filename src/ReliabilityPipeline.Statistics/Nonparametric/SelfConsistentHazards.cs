using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Statistics.Nonparametric;

/// <summary>
/// Turnbull's self-consistency: share each interval's failures over its steps, take failures ÷ units at risk as the
/// hazards, and repeat. Without intervals, one pass gives Kaplan-Meier.
/// </summary>
internal sealed class SelfConsistentHazards
{
    /// <summary>Ends the iteration where a step fades too slowly to meet the tolerance.</summary>
    private const int MaxIterations = 10_000;

    /// <summary>The iteration creeps, so it stops only at a change far below the accuracy wanted.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>Keeps survival above 0, so that later intervals can still be shared out.</summary>
    private const double GreatestHazard = 1 - 1e-6;

    /// <summary>Keeps an interval whose chance underflows from dividing by 0.</summary>
    private const double LeastChance = 1e-300;

    private readonly StepCounts _counts;
    private readonly FailuresInSteps[] _intervals;

    /// <summary>Entry n is the chance of outliving the first n steps.</summary>
    private readonly double[] _survival;

    /// <summary>
    /// Summed from the end, this gives each step's pull: Σ weight ÷ chance over the intervals that hold the step.
    /// </summary>
    private readonly double[] _pullChanges;

    private SelfConsistentHazards(double[] ages, LikelihoodTerms terms)
    {
        _counts = StepCounts.Of(ages, terms);
        _intervals = Intervals(ages, terms);
        _survival = new double[ages.Length + 1];
        _pullChanges = new double[ages.Length + 1];
        Failures = new double[ages.Length];
        AtRisk = new double[ages.Length];

        // To start with, every step, and survival beyond the last, is equally likely.
        Hazards = [.. ages.Select((_, j) => 1.0 / (ages.Length + 1 - j))];
    }

    /// <summary>By step, the exact failures and the shares of those within intervals.</summary>
    public double[] Failures { get; }

    public double[] AtRisk { get; }

    public double[] Hazards { get; }

    /// <summary>
    /// The estimate with a step at each of the <paramref name="ages"/>, which are sorted and distinct.
    /// </summary>
    public static SelfConsistentHazards Solve(double[] ages, LikelihoodTerms terms)
    {
        var estimate = new SelfConsistentHazards(ages, terms);
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            estimate.UpdateSurvival();
            estimate.ShareIntervals();
            var largestChange = estimate.UpdateHazards();
            if (estimate._intervals.Length == 0 || largestChange < Tolerance)
            {
                break;
            }
        }

        return estimate;
    }

    private static FailuresInSteps[] Intervals(double[] ages, LikelihoodTerms terms)
    {
        var starts = terms.IntervalStarts;
        var intervals = new List<FailuresInSteps>();
        for (var i = 0; i < starts.Count; i++)
        {
            if (starts.Weights[i] > 0)
            {
                var from = SurvivalCurve.CountUpTo(ages, starts.Ages.Values[i]);
                var to = SurvivalCurve.CountUpTo(ages, terms.IntervalEnds.Values[i]);
                intervals.Add(new FailuresInSteps(starts.Weights[i], from, to));
            }
        }

        return [.. intervals];
    }

    private void UpdateSurvival()
    {
        _survival[0] = 1;
        for (var j = 0; j < Hazards.Length; j++)
        {
            _survival[j + 1] = _survival[j] * (1 - Math.Min(Hazards[j], GreatestHazard));
        }
    }

    private void ShareIntervals()
    {
        Array.Clear(_pullChanges);
        foreach (var (weight, from, to) in _intervals)
        {
            var pull = weight / Math.Max(_survival[from] - _survival[to], LeastChance);
            _pullChanges[from] -= pull;
            _pullChanges[to] += pull;
        }
    }

    /// <summary>Returns the largest change of a hazard.</summary>
    private double UpdateHazards()
    {
        double largestChange = 0;
        double pull = 0;
        double units = 0;
        for (var j = Hazards.Length - 1; j >= 0; j--)
        {
            pull += _pullChanges[j + 1];
            var fromIntervals = Math.Max(0, pull * (_survival[j] - _survival[j + 1]));
            var failures = _counts.Failures[j] + fromIntervals;

            units += failures + _counts.Survivors[j] - _counts.Entries[j];
            var atRisk = Math.Max(units, failures);
            var hazard = atRisk > 0 ? failures / atRisk : 0;
            largestChange = Math.Max(largestChange, Math.Abs(hazard - Hazards[j]));

            Failures[j] = failures;
            AtRisk[j] = atRisk;
            Hazards[j] = hazard;
        }

        return largestChange;
    }

    /// <summary>Failures that happened at some step from From to just before To.</summary>
    private readonly record struct FailuresInSteps(double Weight, int From, int To);
}
