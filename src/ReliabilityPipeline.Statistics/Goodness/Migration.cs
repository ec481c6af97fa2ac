using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Statistics.Goodness;

public sealed record MigrationInterval(double From, double To, string Family, double MeanDistance);

public sealed record CdfPoint(double Age, double Cdf);

/// <summary>The two solutions of Bella, Salhi and Lagrat.</summary>
/// <param name="Intervals">Solution 1: the family closest to the empirical curve in each interval.</param>
/// <param name="Curve">Solution 1 as a valid distribution function.</param>
/// <param name="BestFamily">Solution 2: the family that is closest over most of the range.</param>
/// <param name="ShareOfRange">The share of the range over which it is closest.</param>
public sealed record MigrationReport(
    IReadOnlyList<MigrationInterval> Intervals,
    IReadOnlyList<CdfPoint> Curve,
    string BestFamily,
    double ShareOfRange
);

/// <summary>Moves from family to family along the ages, always taking the one closest to the empirical curve.</summary>
internal sealed class Migration
{
    /// <summary>The families that the paper compares.</summary>
    public static readonly string[] PaperFamilies =
    [
        Exponential.Family,
        Weibull.Family,
        Lognormal.Family,
        NormalLife.Family,
        GammaLife.Family,
    ];

    private const int MaxPoints = 400;
    private readonly IReadOnlyList<(double Age, double Cdf)> _points;
    private readonly Dictionary<string, Func<double, double>> _cdfs;
    private readonly double _units;

    public Migration(EmpiricalDistance empirical, IEnumerable<LifeDistribution> models, double units)
    {
        // The middle of each step: its top would favour whichever family lies highest.
        _points = empirical
            .Steps.Select((step, i) => (step.Age, (step.Cdf + (i > 0 ? empirical.Steps[i - 1].Cdf : 0)) / 2))
            .ToList()
            .Thin(MaxPoints);
        (_cdfs, _units) = (models.ToDictionary(model => model.Spec.Family, empirical.Cdf), units);
    }

    /// <summary>Null when there are too few families or failures to compare.</summary>
    public MigrationReport? Solve(IReadOnlyList<double>? breakpoints)
    {
        if (_cdfs.Count < 2 || _points.Count < 6)
        {
            return null;
        }

        var edges = breakpoints ?? FindBreakpoints();
        var intervals = edges.Zip(edges.Skip(1), Closest).ToList();
        double first = _points[0].Age,
            last = _points[^1].Age;
        var best = _points
            .Zip(_points.Skip(1), (point, next) =>
                (
                    Family: _cdfs.MinBy(pair => Math.Abs(pair.Value(point.Age) - point.Cdf)).Key,
                    Length: next.Age - point.Age
                )
            )
            .AggregateBy(step => step.Family, 0.0, (length, step) => length + step.Length)
            .MaxBy(pair => pair.Value);
        var curve = Enumerable
            .Range(0, 101)
            .Select(i => first + (last - first) * i / 100)
            .Select(age => new CdfPoint(age, Cdf(intervals, age)));
        return new MigrationReport(intervals, [.. curve], best.Key, best.Value / (last - first));
    }

    /// <summary>The stitched curve can fall at a join. Its running maximum cannot, and the outer families carry it to 0 and 1.</summary>
    public double Cdf(IReadOnlyList<MigrationInterval> intervals, double age) =>
        intervals
            .Where((interval, i) => i == 0 || interval.From < age)
            .Max(interval => _cdfs[interval.Family](interval == intervals[^1] ? age : Math.Min(age, interval.To)));

    private MigrationInterval Closest(double from, double to)
    {
        var inside = _points.Where(point => point.Age >= from && point.Age <= to).ToList();
        if (inside.Count == 0)
        {
            inside.Add(((from + to) / 2, _points.LastOrDefault(point => point.Age < from).Cdf));
        }

        return _cdfs
            .Select(pair => new MigrationInterval(
                from,
                to,
                pair.Key,
                inside.Average(point => Math.Abs(pair.Value(point.Age) - point.Cdf))
            ))
            .MinBy(interval => interval.MeanDistance)!;
    }

    /// <summary>
    /// Dynamic programming for the least total distance plus a penalty a piece. A new piece must save a hundredth of what
    /// sampling noise, of order 1/√n at every point, would add up to.
    /// </summary>
    private double[] FindBreakpoints()
    {
        var penalty = 0.01 * _points.Count / Math.Sqrt(_units);
        var running = _cdfs
            .Values.Select(cdf =>
            {
                double total = 0;
                return _points.Select(point => total += Math.Abs(cdf(point.Age) - point.Cdf)).Prepend(0).ToArray();
            })
            .ToArray();
        var best = new (double Cost, int Start)[_points.Count + 1];
        for (var end = 1; end < best.Length; end++)
        {
            best[end] = Enumerable
                .Range(0, end)
                .Min(start => (best[start].Cost + penalty + running.Min(sums => sums[end] - sums[start]), start));
        }

        var edges = new List<double> { _points[^1].Age };
        for (var start = best[^1].Start; start > 0; start = best[start].Start)
        {
            edges.Add((_points[start - 1].Age + _points[start].Age) / 2);
        }

        return [_points[0].Age, .. Enumerable.Reverse(edges)];
    }
}
