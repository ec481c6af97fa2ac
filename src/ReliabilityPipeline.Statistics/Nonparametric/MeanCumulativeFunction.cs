namespace ReliabilityPipeline.Statistics.Nonparametric;

/// <summary>A repairable unit, and when it failed.</summary>
/// <param name="Entry">The age from which it was watched.</param>
/// <param name="End">The age up to which it was watched.</param>
/// <param name="Failures">
/// Its ages at failure, in any order. Only those after the entry and up to the end count.
/// </param>
public sealed record RepairHistory(double Entry, double End, IReadOnlyList<double> Failures)
{
    /// <summary>How many units had this same history; 1 by default.</summary>
    public int Count { get; init; } = 1;
}

/// <summary>The mean cumulative function at one age.</summary>
/// <param name="Age">An age at which some unit failed.</param>
/// <param name="Mean">The mean number of failures per unit, up to and including that age.</param>
/// <param name="StandardError">Of the mean, without assuming that failures are a Poisson process.</param>
/// <param name="AtRisk">The units that were watched at that age.</param>
public sealed record MeanCumulativePoint(double Age, double Mean, double StandardError, int AtRisk);

/// <summary>Nelson's mean number of failures per unit by age, with the robust variance of Lawless and Nadeau.</summary>
public static class MeanCumulativeFunction
{
    /// <summary>
    /// The function at no more than <paramref name="maxPoints"/> (2 or more) of the failure ages, always including the
    /// last. It is empty without failures.
    /// </summary>
    public static IReadOnlyList<MeanCumulativePoint> Estimate(IReadOnlyList<RepairHistory> units, int maxPoints = 60)
    {
        double[] ages = [.. units.SelectMany(WatchedFailures).Distinct().Order()];
        var watches = units.Select(unit => StepsAtRisk.Of(unit, ages)).Where(watch => watch.To > watch.From).ToArray();
        var atRisk = UnitsAtRisk(watches, ages.Length);
        var failures = new double[ages.Length];
        foreach (var watch in watches)
        {
            Array.ForEach(watch.FailureSteps, step => failures[step] += watch.Count);
        }

        // Entry n sums over the first n steps. The fair share is what the mean's rise asks of one unit at risk.
        var mean = new double[ages.Length + 1];
        var fairShare = new double[ages.Length + 1];
        for (var j = 0; j < ages.Length; j++)
        {
            mean[j + 1] = mean[j] + failures[j] / atRisk[j];
            fairShare[j + 1] = fairShare[j] + failures[j] / (atRisk[j] * atRisk[j]);
        }

        return [.. Thinning.Indices(ages.Length, maxPoints).Select(PointAt)];

        MeanCumulativePoint PointAt(int step)
        {
            var variance = Variance(watches, atRisk, fairShare, steps: step + 1);
            return new MeanCumulativePoint(ages[step], mean[step + 1], Math.Sqrt(variance), (int)atRisk[step]);
        }
    }

    private static IEnumerable<double> WatchedFailures(RepairHistory unit) =>
        unit.Failures.Where(age => age > unit.Entry && age <= unit.End);

    private static double[] UnitsAtRisk(StepsAtRisk[] watches, int steps)
    {
        // The changes first, and then their running sum.
        var atRisk = new double[steps + 1];
        foreach (var watch in watches)
        {
            atRisk[watch.From] += watch.Count;
            atRisk[watch.To] -= watch.Count;
        }

        for (var j = 1; j < steps; j++)
        {
            atRisk[j] += atRisk[j - 1];
        }

        return atRisk;
    }

    /// <summary>Σ over units of [Σ over its ages at risk of (its failures − the mean) ÷ units at risk]².</summary>
    private static double Variance(StepsAtRisk[] watches, double[] atRisk, double[] fairShare, int steps)
    {
        double variance = 0;
        foreach (var watch in watches)
        {
            var deviation = fairShare[Math.Min(watch.From, steps)] - fairShare[Math.Min(watch.To, steps)];
            foreach (var step in watch.FailureSteps)
            {
                deviation += step < steps ? 1 / atRisk[step] : 0;
            }

            variance += watch.Count * deviation * deviation;
        }

        return variance;
    }

    /// <summary>
    /// A unit's history as indices into the failure ages. It is at risk from step From to just before step To.
    /// </summary>
    private readonly record struct StepsAtRisk(int From, int To, int[] FailureSteps, int Count)
    {
        public static StepsAtRisk Of(RepairHistory unit, double[] ages) =>
            new(
                SurvivalCurve.CountUpTo(ages, unit.Entry),
                SurvivalCurve.CountUpTo(ages, unit.End),
                [.. WatchedFailures(unit).Select(age => Array.BinarySearch(ages, age))],
                unit.Count
            );
    }
}
