using MathNet.Numerics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Nonparametric;

/// <summary>The shape of the Weibull quantile plot, and what it suggests.</summary>
/// <param name="Shape"><c>straight</c>, <c>convex</c>, <c>concave</c> or <c>s-shaped</c>.</param>
/// <param name="Meaning">What that says about the failure modes, in words for a person.</param>
/// <param name="Slopes">Over the first, middle and last third of the failures.</param>
/// <param name="PValue">Of observed against expected failures in bands of age, under a single Weibull.</param>
public sealed record WeibullPlotDiagnosis(string Shape, string Meaning, IReadOnlyList<double> Slopes, double PValue);

/// <summary>An age, and the share of all units failed by then.</summary>
internal readonly record struct WeibullPlotPoint(double Age, double Failed);

/// <summary>ln(−ln S) against ln t, on which a single Weibull is a straight line whose slope is its shape.</summary>
internal sealed class WeibullPlot
{
    /// <summary>Three failures in each of the fewest bands.</summary>
    private const int MinFailures = 12;

    /// <summary>Two points for the slope of each third.</summary>
    private const int MinPoints = 6;

    /// <summary>The plot counts as straight unless a single Weibull is rejected at this customary level.</summary>
    private const double Significance = 0.05;

    /// <summary>
    /// Opposite bends make an S only if the lesser is more than this share of the greater, and so not a mere wobble.
    /// </summary>
    private const double LeastBendRatio = 0.4;

    /// <summary>Enough failures in a band for the deviance to be about χ².</summary>
    private const int FailuresPerBand = 8;

    /// <summary>Leaves two degrees of freedom after the Weibull's two parameters.</summary>
    private const int MinBands = 4;

    /// <summary>More bands would dilute a smooth bend over more degrees of freedom.</summary>
    private const int MaxBands = 8;

    private readonly RankedPoint[] _points;
    private readonly double _failures;

    public WeibullPlot(SurvivalCurve curve)
    {
        _failures = curve.Steps.Sum(step => step.Failures);
        _points = new RankedPoint[curve.Steps.Count];

        // Nelson's cumulative hazard at the middle of each step stays finite where Kaplan-Meier reaches 0.
        double hazard = 0;
        double seen = 0;
        for (var i = 0; i < _points.Length; i++)
        {
            var step = curve.Steps[i];
            var rise = -Math.Log(1 - step.Failures / (step.AtRisk + 0.5));
            hazard += rise;
            seen += step.Failures;

            var failed = -LogMath.Expm1(rise / 2 - hazard);
            var rank = (seen - step.Failures / 2) / _failures;
            _points[i] = new RankedPoint(step.Age, failed, rank);
        }
    }

    /// <summary>The point by which this share of the observed failures has happened.</summary>
    public WeibullPlotPoint PointAt(double rank)
    {
        var reached = _points.FirstOrDefault(point => point.Rank >= rank, _points[^1]);
        return new WeibullPlotPoint(reached.Age, reached.Failed);
    }

    /// <summary>
    /// The least-squares slope between two shares of the observed failures; 1 where there are too few points.
    /// </summary>
    public double Slope(double fromRank, double toRank)
    {
        var between = _points.Where(point => point.Rank >= fromRank && point.Rank <= toRank).ToArray();
        var used = between.Length < 2 ? _points : between;
        if (used.Length < 2)
        {
            return 1;
        }

        double[] logAges = [.. used.Select(point => Math.Log(point.Age))];
        double[] logHazards = [.. used.Select(point => Math.Log(-LogMath.Log1p(-point.Failed)))];
        var slope = Fit.Line(logAges, logHazards).B;
        return double.IsFinite(slope) && slope > 0 ? slope : 1;
    }

    /// <summary>
    /// Null when there are too few distinct failures to see a shape, or some are known only to an interval.
    /// </summary>
    public WeibullPlotDiagnosis? Diagnose(LikelihoodTerms terms, Weibull fitted)
    {
        if (_failures < MinFailures || _points.Length < MinPoints || terms.IntervalStarts.Count > 0)
        {
            return null;
        }

        double[] slopes = [Slope(0, 1 / 3.0), Slope(1 / 3.0, 2 / 3.0), Slope(2 / 3.0, 1)];
        var pValue = PValueOfStraightLine(terms, fitted);
        if (pValue > Significance)
        {
            return Diagnosis("straight", "one failure mode describes the data");
        }

        var firstBend = Math.Log(slopes[1] / slopes[0]);
        var secondBend = Math.Log(slopes[2] / slopes[1]);
        if (BendsBothWays(firstBend, secondBend))
        {
            return Diagnosis("s-shaped", "two subpopulations, as in a mixture");
        }

        return firstBend + secondBend > 0
            ? Diagnosis("convex", "a second mode takes over with age, as in competing risks")
            : Diagnosis("concave", "the failure rate eases with age, as when only some units are defective");

        WeibullPlotDiagnosis Diagnosis(string shape, string meaning) => new(shape, meaning, slopes, pValue);
    }

    private static bool BendsBothWays(double first, double second)
    {
        var lesser = Math.Min(Math.Abs(first), Math.Abs(second));
        var greater = Math.Max(Math.Abs(first), Math.Abs(second));
        return first * second < 0 && lesser > LeastBendRatio * greater;
    }

    /// <summary>The deviance 2 Σ [O ln(O/E) − O + E] over bands of equal failure counts, against χ².</summary>
    private double PValueOfStraightLine(LikelihoodTerms terms, Weibull fitted)
    {
        var edges = BandEdges();
        double deviance = 0;
        foreach (var (from, to) in edges.Zip(edges.Skip(1)))
        {
            var observed = CountWithin(terms.Failures, from, to);
            var expected =
                HazardWithin(terms.Failures, fitted, from, to)
                + HazardWithin(terms.Survivors, fitted, from, to)
                - HazardWithin(terms.Entries, fitted, from, to);
            if (expected > 0)
            {
                var logTerm = observed > 0 ? observed * Math.Log(observed / expected) : 0;
                deviance += 2 * (expected - observed + logTerm);
            }
        }

        // The Weibull's two parameters take two degrees of freedom.
        var bands = edges.Length - 1;
        return Tails.ChiSquare(deviance, Math.Max(1, bands - 2));
    }

    private double[] BandEdges()
    {
        var bands = (int)Math.Clamp(_failures / FailuresPerBand, MinBands, MaxBands);
        var inner = Enumerable.Range(1, bands - 1).Select(band => PointAt((double)band / bands).Age);
        return [0, .. inner.Distinct(), double.PositiveInfinity];
    }

    private static double CountWithin(WeightedAges units, double from, double to)
    {
        var ages = units.Ages.Values;
        double count = 0;
        for (var i = 0; i < ages.Length; i++)
        {
            if (ages[i] > from && ages[i] <= to)
            {
                count += units.Weights[i];
            }
        }

        return count;
    }

    /// <summary>
    /// The cumulative hazard that the units gather within the band, each running from new to its age.
    /// </summary>
    private static double HazardWithin(WeightedAges units, Weibull fitted, double from, double to)
    {
        var atFrom = fitted.LogSurvival(from);
        var atTo = fitted.LogSurvival(to);
        double hazard = 0;
        for (var i = 0; i < units.Count; i++)
        {
            var age = units.Ages.Values[i];
            if (age > from)
            {
                var atLeaving = age < to ? fitted.LogSurvival(age) : atTo;
                hazard += units.Weights[i] * (atFrom - atLeaving);
            }
        }

        return hazard;
    }

    /// <summary>A point of the plot, with the share of the observed failures that have happened by then.</summary>
    private readonly record struct RankedPoint(double Age, double Failed, double Rank);
}
