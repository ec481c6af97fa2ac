using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Statistics.Goodness;

/// <summary>Moves from family to family along the ages, always taking the one closest to the empirical curve.</summary>
/// <remarks>
/// Reference: Bella, Salhi and Lagrat, "Methodical Approach to Selecting the Appropriate Distribution for Reliability
/// Analysis: Automotive Application". The paper reads its breakpoints off a plot; here they are searched for, unless
/// they are given.
/// </remarks>
internal sealed class FamilyMigration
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

    /// <summary>The search for breakpoints takes time in the square of the points.</summary>
    private const int MaxPoints = 400;

    /// <summary>Fewer points cannot tell the families apart.</summary>
    private const int MinPoints = 6;

    /// <summary>Enough steps for the reported curve to look smooth in a chart.</summary>
    private const int CurveSteps = 100;

    /// <summary>
    /// A new piece must save this share of what sampling noise, of order 1/√n at every point, would add up to.
    /// </summary>
    private const double PenaltyShare = 0.01;

    private readonly IReadOnlyList<EmpiricalStep> _points;
    private readonly Dictionary<string, Func<double, double>> _cdfs;
    private readonly double _units;

    public FamilyMigration(EmpiricalDistance empirical, IEnumerable<LifeDistribution> models, double units)
    {
        _points = MiddlesOf(empirical.Steps).Thin(MaxPoints);
        _cdfs = models.ToDictionary(model => model.Spec.Family, empirical.Cdf);
        _units = units;
    }

    private double FirstAge => _points[0].Age;

    private double LastAge => _points[^1].Age;

    /// <summary>Null when there are too few families or failures to compare.</summary>
    public MigrationReport? Solve(IReadOnlyList<double>? breakpoints)
    {
        if (_cdfs.Count < 2 || _points.Count < MinPoints)
        {
            return null;
        }

        var edges = breakpoints ?? FindBreakpoints();
        var intervals = edges.Zip(edges.Skip(1), Closest).ToList();

        var range = LastAge - FirstAge;
        var ages = Enumerable.Range(0, CurveSteps + 1).Select(i => FirstAge + range * i / CurveSteps);
        var curve = ages.Select(age => new CdfPoint(age, Cdf(intervals, age)));

        var (bestFamily, length) = LengthWhereClosest().MaxBy(pair => pair.Value);
        return new MigrationReport(intervals, [.. curve], bestFamily, length / range);
    }

    /// <summary>
    /// The stitched curve can fall at a join. Its running maximum cannot, and the outer families carry it to 0 and 1.
    /// </summary>
    public double Cdf(IReadOnlyList<MigrationInterval> intervals, double age)
    {
        var begun = intervals.Where((interval, i) => i == 0 || interval.From < age);
        return begun.Max(HighestIn);

        double HighestIn(MigrationInterval interval)
        {
            var isLast = interval == intervals[^1];
            return _cdfs[interval.Family](isLast ? age : Math.Min(age, interval.To));
        }
    }

    /// <summary>The middle of each step: its top would favour whichever family lies highest.</summary>
    private static List<EmpiricalStep> MiddlesOf(EmpiricalStep[] steps)
    {
        var middles = new List<EmpiricalStep>();
        double before = 0;
        foreach (var step in steps)
        {
            middles.Add(step with { Cdf = (step.Cdf + before) / 2 });
            before = step.Cdf;
        }

        return middles;
    }

    private static double Distance(Func<double, double> cdf, EmpiricalStep point) =>
        Math.Abs(cdf(point.Age) - point.Cdf);

    /// <summary>By family, the total length of the ages at which it is the closest.</summary>
    private Dictionary<string, double> LengthWhereClosest()
    {
        var lengths = new Dictionary<string, double>();
        foreach (var (point, next) in _points.Zip(_points.Skip(1)))
        {
            var family = _cdfs.MinBy(pair => Distance(pair.Value, point)).Key;
            var length = next.Age - point.Age;
            lengths[family] = lengths.GetValueOrDefault(family) + length;
        }

        return lengths;
    }

    private MigrationInterval Closest(double from, double to)
    {
        var inside = _points.Where(point => point.Age >= from && point.Age <= to).ToList();
        if (inside.Count == 0)
        {
            // The curve is flat here, at the level of the last point before.
            var level = _points.LastOrDefault(point => point.Age < from).Cdf;
            inside.Add(new EmpiricalStep((from + to) / 2, level));
        }

        var candidates = _cdfs.Select(pair => new MigrationInterval(from, to, pair.Key, MeanDistance(pair.Value)));
        return candidates.MinBy(interval => interval.MeanDistance)!;

        double MeanDistance(Func<double, double> cdf) => inside.Average(point => Distance(cdf, point));
    }

    /// <summary>
    /// The edges of the best pieces, each halfway between two points, with the first and the last age.
    /// </summary>
    private double[] FindBreakpoints()
    {
        var best = BestPartitions();
        var edges = new List<double> { LastAge };
        for (var start = best[^1].LastStart; start > 0; start = best[start].LastStart)
        {
            edges.Add((_points[start - 1].Age + _points[start].Age) / 2);
        }

        edges.Add(FirstAge);
        edges.Reverse();
        return [.. edges];
    }

    /// <summary>
    /// Dynamic programming for the least total distance plus a penalty a piece. Entry n covers the first n points.
    /// </summary>
    private Partition[] BestPartitions()
    {
        var penalty = PenaltyShare * _points.Count / Math.Sqrt(_units);
        var runningByFamily = _cdfs.Values.Select(RunningDistances).ToArray();

        var best = new Partition[_points.Count + 1];
        for (var end = 1; end < best.Length; end++)
        {
            for (var start = 0; start < end; start++)
            {
                var cost = best[start].Cost + penalty + LeastDistance(start, end);
                if (start == 0 || cost.CompareTo(best[end].Cost) < 0)
                {
                    best[end] = new Partition(cost, start);
                }
            }
        }

        return best;

        double LeastDistance(int start, int end)
        {
            var least = double.PositiveInfinity;
            foreach (var sums in runningByFamily)
            {
                least = Math.Min(least, sums[end] - sums[start]);
            }

            return least;
        }
    }

    /// <summary>Entry n is the total distance over the first n points.</summary>
    private double[] RunningDistances(Func<double, double> cdf)
    {
        var sums = new double[_points.Count + 1];
        for (var i = 0; i < _points.Count; i++)
        {
            sums[i + 1] = sums[i] + Distance(cdf, _points[i]);
        }

        return sums;
    }

    /// <summary>A way to cut points into pieces: its cost, and the index at which its last piece starts.</summary>
    private readonly record struct Partition(double Cost, int LastStart);
}
