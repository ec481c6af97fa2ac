using MathNet.Numerics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Nonparametric;

/// <summary>The shape of the Weibull quantile plot (<c>straight</c>, <c>convex</c>, <c>concave</c> or <c>s-shaped</c>) and what it suggests.</summary>
/// <param name="Slopes">Over the first, middle and last third of the failures.</param>
/// <param name="PValue">Of observed against expected failures in bands of age, under a single Weibull.</param>
public sealed record WeibullPlotDiagnosis(string Shape, string Meaning, IReadOnlyList<double> Slopes, double PValue);

/// <summary>ln(−ln S) against ln t, on which a single Weibull is a straight line whose slope is its shape.</summary>
internal sealed class WeibullPlot
{
    private const int MinFailures = 12;
    private readonly (double Age, double Failed, double Rank)[] _points;
    private readonly double _failures;

    public WeibullPlot(SurvivalCurve curve)
    {
        _failures = curve.Steps.Sum(step => step.Failures);
        double hazard = 0,
            seen = 0;

        // Nelson's cumulative hazard at the middle of each step stays finite where Kaplan-Meier reaches 0.
        _points =
        [
            .. curve.Steps.Select(step =>
            {
                var rise = -Math.Log(1 - step.Failures / (step.AtRisk + 0.5));
                hazard += rise;
                return (
                    step.Age,
                    -LogMath.Expm1(rise / 2 - hazard),
                    ((seen += step.Failures) - step.Failures / 2) / _failures
                );
            }),
        ];
    }

    /// <summary>The age by which this share of the observed failures has happened, and the share of all units failed by then.</summary>
    public (double Age, double Failed) PointAt(double rank)
    {
        var point = _points.FirstOrDefault(point => point.Rank >= rank, _points[^1]);
        return (point.Age, point.Failed);
    }

    /// <summary>The least-squares slope between two shares of the observed failures; 1 where there are too few points.</summary>
    public double Slope(double fromRank, double toRank)
    {
        var part = _points.Where(point => point.Rank >= fromRank && point.Rank <= toRank).ToArray();
        if (part.Length < 2)
        {
            part = _points;
        }

        if (part.Length < 2)
        {
            return 1;
        }

        var slope = Fit.Line(
            [.. part.Select(point => Math.Log(point.Age))],
            [.. part.Select(point => Math.Log(-LogMath.Log1p(-point.Failed)))]
        ).B;
        return double.IsFinite(slope) && slope > 0 ? slope : 1;
    }

    /// <summary>Null when there are too few distinct failures to see a shape.</summary>
    public WeibullPlotDiagnosis? Diagnose(LikelihoodTerms terms, Weibull fitted)
    {
        if (_failures < MinFailures || _points.Length < 6 || terms.IntervalStarts.Count > 0)
        {
            return null;
        }

        double[] slopes = [Slope(0, 1 / 3.0), Slope(1 / 3.0, 2 / 3.0), Slope(2 / 3.0, 1)];
        var pValue = PValueOfStraightLine(terms, fitted);
        double firstBend = Math.Log(slopes[1] / slopes[0]),
            secondBend = Math.Log(slopes[2] / slopes[1]);
        var bendsBothWays =
            firstBend * secondBend < 0
            && Math.Min(Math.Abs(firstBend), Math.Abs(secondBend))
                > 0.4 * Math.Max(Math.Abs(firstBend), Math.Abs(secondBend));
        var (shape, meaning) =
            pValue > 0.05 ? ("straight", "one failure mode describes the data")
            : bendsBothWays ? ("s-shaped", "two subpopulations, as in a mixture")
            : firstBend + secondBend > 0 ? ("convex", "a second mode takes over with age, as in competing risks")
            : ("concave", "the failure rate eases with age, as when only some units are defective");
        return new WeibullPlotDiagnosis(shape, meaning, slopes, pValue);
    }

    /// <summary>The deviance 2 Σ [O ln(O/E) − O + E] over bands of equal failure counts, against χ².</summary>
    private double PValueOfStraightLine(LikelihoodTerms terms, Weibull fitted)
    {
        var bands = (int)Math.Clamp(_failures / 8, 4, 8);
        double[] edges =
        [
            0,
            .. Enumerable.Range(1, bands - 1).Select(band => PointAt((double)band / bands).Age).Distinct(),
            double.PositiveInfinity,
        ];
        double deviance = 0;
        foreach (var (from, to) in edges.Zip(edges.Skip(1)))
        {
            var observed = terms
                .Failures.Weights.Where(
                    (_, i) => terms.Failures.Ages.Values[i] > from && terms.Failures.Ages.Values[i] <= to
                )
                .Sum();
            var expected = HazardRun(terms.Failures) + HazardRun(terms.Survivors) - HazardRun(terms.Entries);
            if (expected > 0)
            {
                deviance += 2 * (expected - observed + (observed > 0 ? observed * Math.Log(observed / expected) : 0));
            }

            double HazardRun(WeightedAges part) =>
                part
                    .Weights.Select(
                        (weight, i) =>
                            weight
                            * (fitted.LogSurvival(from) - fitted.LogSurvival(Math.Clamp(part.Ages.Values[i], from, to)))
                    )
                    .Sum();
        }

        return Tails.ChiSquare(deviance, Math.Max(1, edges.Length - 3));
    }
}
