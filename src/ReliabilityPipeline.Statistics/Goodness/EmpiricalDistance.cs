using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Goodness;

internal readonly record struct Distances(double KolmogorovSmirnov, double AndersonDarling);

/// <summary>
/// Measures models against the empirical curve. Under censoring or truncation only the ages with enough units at risk
/// count, and both curves are conditional on reaching the first of them.
/// </summary>
internal sealed class EmpiricalDistance
{
    private readonly double _units,
        _to;
    private readonly bool _comparesAtStepsOnly;

    public EmpiricalDistance(LikelihoodTerms terms)
    {
        _units = terms.FailureCount + terms.Survivors.Weights.Sum();
        _comparesAtStepsOnly = terms.IntervalStarts.Count > 0;
        (From, _to) =
            terms.Survivors.Count + terms.Entries.Count == 0
                ? (0, double.PositiveInfinity)
                : RangeAtRisk(terms, Math.Clamp(_units / 10, 1, 10));
        double survival = 1;
        Steps =
        [
            .. SurvivalCurve
                .Estimate(terms)
                .Steps.Where(step => step.Age > From && step.Age <= _to)
                .Select(step => (step.Age, 1 - (survival *= 1 - step.Failures / step.AtRisk))),
        ];
    }

    public double From { get; }

    public (double Age, double Cdf)[] Steps { get; }

    /// <summary>The model's distribution function on the same footing as <see cref="Steps"/>.</summary>
    public Func<double, double> Cdf(LifeDistribution model)
    {
        var atStart = From > 0 ? model.LogSurvival(From) : 0;
        return age => double.IsPositiveInfinity(age) ? 1 : -LogMath.Expm1(model.LogSurvival(age) - atStart);
    }

    /// <summary>Two-sided D, and A² = n ∫ (Ĝ − F)² / (F(1 − F)) dF, which has a closed form between steps.</summary>
    public Distances To(LifeDistribution model)
    {
        var cdf = Cdf(model);
        double largest = 0,
            area = 0,
            level = 0,
            previous = 0;
        foreach (
            var (age, next) in _comparesAtStepsOnly ? Steps : Steps.Append((_to, Steps.Length > 0 ? Steps[^1].Cdf : 0))
        )
        {
            var fitted = Math.Clamp(cdf(age), Math.Max(previous, 1e-300), 1 - 1e-16);
            largest = Math.Max(largest, Math.Abs(fitted - next));
            if (_comparesAtStepsOnly)
            {
                area += (fitted - next) * (fitted - next) / (fitted * (1 - fitted)) * (fitted - previous);
            }
            else
            {
                largest = Math.Max(largest, Math.Abs(fitted - level));
                area +=
                    (level > 0 ? level * level * Math.Log(fitted / previous) : 0)
                    + (1 - level) * (1 - level) * (LogMath.Log1p(-previous) - LogMath.Log1p(-fitted))
                    - (fitted - previous);
            }

            (level, previous) = (next, fitted);
        }

        return new Distances(largest, _units * area);
    }

    private static (double From, double To) RangeAtRisk(LikelihoodTerms terms, double enough)
    {
        double[] ages =
        [
            .. terms.Entries.Ages.Values,
            .. terms.Failures.Ages.Values,
            .. terms.Survivors.Ages.Values,
            .. terms.IntervalEnds.Values,
        ];
        double[] leaving =
        [
            .. terms.Entries.Weights.Select(weight => -weight),
            .. terms.Failures.Weights,
            .. terms.Survivors.Weights,
            .. terms.IntervalStarts.Weights,
        ];
        Array.Sort(ages, leaving);
        double atRisk = leaving.Sum(),
            from = double.PositiveInfinity,
            to = 0,
            previous = 0;
        for (var i = 0; i < ages.Length; i++)
        {
            if (ages[i] > previous && atRisk >= enough - 1e-9)
            {
                (from, to) = (Math.Min(from, previous), ages[i]);
            }

            atRisk -= leaving[i];
            previous = ages[i];
        }

        return to > 0 ? (from, to) : (0, previous);
    }
}
