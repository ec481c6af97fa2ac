using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Goodness;

/// <summary>How far a model lies from the empirical curve, by D and by A².</summary>
internal readonly record struct EmpiricalDistances(double KolmogorovSmirnov, double AndersonDarling);

/// <summary>The empirical share of units failed, from this age on.</summary>
internal readonly record struct EmpiricalStep(double Age, double Cdf);

/// <summary>
/// Measures models against the empirical curve. Under censoring or truncation only the ages with enough units at risk
/// count, and both curves are conditional on reaching the first of them.
/// </summary>
internal sealed class EmpiricalDistance
{
    /// <summary>With fewer units at risk, single failures make the curve jump, and would decide the distance.</summary>
    private const double EnoughAtRisk = 10;

    /// <summary>A small sample needs only one unit in this many at risk, or no range would be left.</summary>
    private const double UnitsForEachAtRisk = 10;

    /// <summary>Allows for rounding in the running sum of the units at risk.</summary>
    private const double AtRiskSlack = 1e-9;

    /// <summary>Keeps ln F finite.</summary>
    private const double LeastCdf = 1e-300;

    /// <summary>Keeps ln(1 − F) finite.</summary>
    private const double GreatestCdf = 1 - 1e-16;

    private readonly double _units;
    private readonly AgeRange _range;

    /// <summary>Where failures are known only to intervals, the curve is unknown between its steps.</summary>
    private readonly bool _comparesAtStepsOnly;

    public EmpiricalDistance(LikelihoodTerms terms)
        : this(terms, SurvivalCurve.Estimate(terms)) { }

    /// <summary>For terms whose curve is already known.</summary>
    /// <param name="terms">The sample.</param>
    /// <param name="curve">Its empirical curve.</param>
    /// <param name="sampledShare">The range is that which would count in a sample of this share of the size.</param>
    public EmpiricalDistance(LikelihoodTerms terms, SurvivalCurve curve, double sampledShare = 1)
    {
        _units = terms.FailureCount + terms.Survivors.Weights.Sum();
        _comparesAtStepsOnly = terms.IntervalStarts.Count > 0;

        var isWatchedThroughout = terms.Survivors.Count + terms.Entries.Count == 0;
        var enough = Math.Clamp(sampledShare * _units / UnitsForEachAtRisk, 1, EnoughAtRisk) / sampledShare;
        _range = isWatchedThroughout ? new AgeRange(0, double.PositiveInfinity) : RangeAtRisk(terms, enough);
        Steps = StepsWithin(_range, curve);
    }

    /// <summary>The empirical curve within the range that counts, given survival to its start.</summary>
    public EmpiricalStep[] Steps { get; }

    /// <summary>The model's distribution function on the same footing as <see cref="Steps"/>.</summary>
    public Func<double, double> Cdf(LifeDistribution model)
    {
        var atStart = _range.From > 0 ? model.LogSurvival(_range.From) : 0;
        return age => double.IsPositiveInfinity(age) ? 1 : -LogMath.Expm1(model.LogSurvival(age) - atStart);
    }

    /// <summary>Two-sided D, and A² = n ∫ (Ĝ − F)² / (F(1 − F)) dF, which has a closed form between steps.</summary>
    public EmpiricalDistances To(LifeDistribution model)
    {
        var cdf = Cdf(model);
        var end = new EmpiricalStep(_range.To, Steps.Length > 0 ? Steps[^1].Cdf : 0);
        var compared = _comparesAtStepsOnly ? Steps : Steps.Append(end);

        double largestGap = 0;
        double area = 0;
        double empiricalBefore = 0;
        double fittedBefore = 0;
        foreach (var step in compared)
        {
            var fitted = Math.Clamp(cdf(step.Age), Math.Max(fittedBefore, LeastCdf), GreatestCdf);
            var gap = fitted - step.Cdf;
            largestGap = Math.Max(largestGap, Math.Abs(gap));
            if (_comparesAtStepsOnly)
            {
                area += gap * gap / (fitted * (1 - fitted)) * (fitted - fittedBefore);
            }
            else
            {
                largestGap = Math.Max(largestGap, Math.Abs(fitted - empiricalBefore));
                area += AreaAtLevel(empiricalBefore, fittedBefore, fitted);
            }

            empiricalBefore = step.Cdf;
            fittedBefore = fitted;
        }

        return new EmpiricalDistances(largestGap, _units * area);
    }

    /// <summary>∫ (level − F)² / (F(1 − F)) dF between two values of F.</summary>
    private static double AreaAtLevel(double level, double from, double to)
    {
        var ofLowerTail = level > 0 ? level * level * Math.Log(to / from) : 0;
        var ofUpperTail = (1 - level) * (1 - level) * (LogMath.Log1p(-from) - LogMath.Log1p(-to));
        return ofLowerTail + ofUpperTail - (to - from);
    }

    private static EmpiricalStep[] StepsWithin(AgeRange range, SurvivalCurve curve)
    {
        var steps = new List<EmpiricalStep>(curve.Steps.Count);
        double survival = 1;
        foreach (var step in curve.Steps)
        {
            if (step.Age > range.From && step.Age <= range.To)
            {
                survival *= 1 - step.Failures / step.AtRisk;
                steps.Add(new EmpiricalStep(step.Age, 1 - survival));
            }
        }

        return [.. steps];
    }

    /// <summary>From the first to the last age with enough units at risk; all the ages if there is none.</summary>
    private static AgeRange RangeAtRisk(LikelihoodTerms terms, double enough)
    {
        var changes = new RiskSetChanges(terms);
        var atRisk = changes.AtStart;
        var from = double.PositiveInfinity;
        double to = 0;
        double previousAge = 0;
        while (changes.TryTakeNext(out var age, out var leaving))
        {
            if (age > previousAge && atRisk >= enough - AtRiskSlack)
            {
                from = Math.Min(from, previousAge);
                to = age;
            }

            atRisk -= leaving;
            previousAge = age;
        }

        return to > 0 ? new AgeRange(from, to) : new AgeRange(0, previousAge);
    }

    /// <summary>The ages in (From, To].</summary>
    private readonly record struct AgeRange(double From, double To);
}
