namespace ReliabilityPipeline.Statistics.Nonparametric;

/// <summary>A repairable unit, watched from <paramref name="Entry"/> to <paramref name="End"/>, and its ages at failure.</summary>
public sealed record RepairHistory(double Entry, double End, IReadOnlyList<double> Failures);

public sealed record MeanCumulativePoint(double Age, double Mean, double StandardError, int AtRisk);

/// <summary>Nelson's mean number of failures per unit by age, with the robust variance of Lawless and Nadeau.</summary>
public static class MeanCumulativeFunction
{
    /// <summary>The function at no more than <paramref name="maxPoints"/> of the failure ages, always including the last.</summary>
    public static IReadOnlyList<MeanCumulativePoint> Estimate(IReadOnlyList<RepairHistory> units, int maxPoints = 60)
    {
        double[] ages = [.. units.SelectMany(Watched).Distinct().Order()];
        double[] failures = new double[ages.Length],
            atRisk = new double[ages.Length + 1];
        var spans = units
            .Select(unit =>
                (
                    From: SurvivalCurve.CountUpTo(ages, unit.Entry),
                    To: SurvivalCurve.CountUpTo(ages, unit.End),
                    Failures: Watched(unit).Select(age => Array.BinarySearch(ages, age)).ToArray()
                )
            )
            .Where(span => span.To > span.From)
            .ToArray();
        foreach (var span in spans)
        {
            atRisk[span.From]++;
            atRisk[span.To]--;
            foreach (var step in span.Failures)
            {
                failures[step]++;
            }
        }

        double[] mean = new double[ages.Length + 1],
            fairShare = new double[ages.Length + 1];
        for (var j = 0; j < ages.Length; j++)
        {
            atRisk[j] += j > 0 ? atRisk[j - 1] : 0;
            mean[j + 1] = mean[j] + failures[j] / atRisk[j];
            fairShare[j + 1] = fairShare[j] + failures[j] / (atRisk[j] * atRisk[j]);
        }

        return
        [
            .. Thinning
                .Indices(ages.Length, maxPoints)
                .Select(j => new MeanCumulativePoint(ages[j], mean[j + 1], Math.Sqrt(Variance(j + 1)), (int)atRisk[j])),
        ];

        // Σ over units of [Σ over its ages at risk of (its failures − the mean) ÷ units at risk]²
        double Variance(int steps) =>
            spans.Sum(span =>
            {
                var deviation = fairShare[Math.Min(span.From, steps)] - fairShare[Math.Min(span.To, steps)];
                foreach (var step in span.Failures)
                {
                    deviation += step < steps ? 1 / atRisk[step] : 0;
                }

                return deviation * deviation;
            });
    }

    private static IEnumerable<double> Watched(RepairHistory unit) =>
        unit.Failures.Where(age => age > unit.Entry && age <= unit.End);
}
