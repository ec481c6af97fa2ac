using System.Collections.Concurrent;
using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>
/// The posterior of a Weibull when there are too few failures to choose a family or to fix a shape. The prior on the
/// shape allows for wear-out, so that one stock level serves whether or not the part wears out.
/// </summary>
/// <remarks>
/// The draws are Weibulls whose weights sum to 1. They stand at fixed quantiles of the posterior, so they need no seed.
/// </remarks>
public static class FewFailures
{
    /// <summary>From this many failures on, the data can speak for themselves.</summary>
    public const int Limit = 10;

    /// <summary>The grid of shapes: wider than any real part's, in steps of 8%.</summary>
    private const double LowestShape = 0.25;
    private const double HighestShape = 25;
    private const int ShapeNodes = 60;
    private const int DrawCount = 240;

    /// <summary>Draws are ordered by their hazard up to this multiple of the oldest age, which drives demand.</summary>
    private const double JustPastData = 1.2;

    /// <summary>Jeffreys's prior on the rate, so that no failures still leave some doubt.</summary>
    private const double PriorFailures = 0.5;

    /// <summary>Bounds the memory of the quantiles, should every part have a prior weight of its own.</summary>
    private const int MaxRememberedCounts = 1024;

    /// <summary>The quantiles take most of the time, and the same few counts of failures recur in every part.</summary>
    private static readonly ConcurrentDictionary<double, double[]> QuantilesByCount = new();

    /// <summary>
    /// The shape of a part of which nothing is known. Three quarters of it lies between a constant rate and a shape of
    /// 3, where handbooks put most machine parts.
    /// </summary>
    public static LogScaleBelief UsualShape { get; } = new(1.75, 0.45);

    /// <summary>Weighted draws, in order of the failures that they expect just past the data.</summary>
    /// <param name="data">The lifetimes, with some time at risk.</param>
    /// <param name="prior">A belief about the mean life. As far as it outweighs the data, the rate is constant.</param>
    /// <param name="shape">A belief about the shape; <see cref="UsualShape"/> when null.</param>
    /// <param name="failures">
    /// A belief about the failures to expect in these lifetimes, such as similar parts suggest. It gives way to
    /// <paramref name="prior"/>.
    /// </param>
    /// <exception cref="InvalidInputException">No unit has been watched for any time.</exception>
    public static IReadOnlyList<WeightedModel> Draws(
        LifeData data,
        LifePrior? prior,
        LogScaleBelief? shape = null,
        LogScaleBelief? failures = null
    )
    {
        InvalidInputException.ThrowUnless(data.Exposure > 0, "the lifetimes hold no time at risk");

        var ages = new ScaledAges(data);
        var shareOfData = data.Exposure / (data.Exposure + (prior?.Weight * prior?.MeanLife ?? 0));
        var shapes = ShapePosterior(ages, data.Failures, shape ?? UsualShape, shareOfData);
        var counted = data.Failures + (prior?.Weight ?? PriorFailures);
        var quantiles = GammaQuantiles(counted);

        var draws = new List<WeightedModel>(DrawCount);
        for (var i = 0; i < DrawCount; i++)
        {
            var expected = shareOfData * quantiles[i];

            // The golden ratio spreads the shapes evenly.
            var shapeShare = (0.5 + i * (Math.Sqrt(5) - 1) / 2) % 1;
            var node = shapes.Find(candidate => candidate.Reached >= shapeShare) ?? shapes[^1];

            // Given the shape, the failures expected in the exposure seen have a gamma posterior.
            var scale = ages.Unit * Math.Pow(node.Exposure / expected, 1 / node.Shape);

            // A belief about the failures takes the place of Jeffreys's prior.
            var believed =
                prior is null && failures is not null
                    ? Math.Exp(failures.LogDensity(expected)) / Math.Pow(expected, PriorFailures)
                    : 1;
            draws.Add(new WeightedModel(new Weibull(node.Shape, scale), FromTop(i) * believed));
        }

        var total = draws.Sum(draw => draw.Weight);
        var inOrder = draws.OrderByDescending(draw => draw.Model.LogSurvival(JustPastData * ages.Unit));
        return [.. inOrder.Select(draw => draw with { Weight = draw.Weight / total })];
    }

    /// <summary>
    /// The square root of the probability above a draw, to which its weight is proportional. Cells thus narrow towards
    /// high rates, which decide a stock level.
    /// </summary>
    private static double FromTop(int draw) => 1 - (draw + 0.5) / DrawCount;

    /// <summary>For each draw, its quantile of the gamma distribution with this shape.</summary>
    private static double[] GammaQuantiles(double counted)
    {
        if (QuantilesByCount.TryGetValue(counted, out var known))
        {
            return known;
        }

        var quantiles = new double[DrawCount];
        for (var i = 0; i < DrawCount; i++)
        {
            quantiles[i] = Tails.GammaQuantile(counted, 1 - FromTop(i) * FromTop(i));
        }

        if (QuantilesByCount.Count < MaxRememberedCounts)
        {
            QuantilesByCount[counted] = quantiles;
        }

        return quantiles;
    }

    /// <summary>With the rate integrated out, the likelihood of a shape β is Π β t^β ÷ (Σ t^β)^failures.</summary>
    private static List<ShapeNode> ShapePosterior(
        ScaledAges ages,
        double failures,
        LogScaleBelief belief,
        double shareOfData
    )
    {
        var nodes = new List<ShapeNode>();
        var logWeights = new List<double>();
        for (var node = 0; node < ShapeNodes; node++)
        {
            var believed = LowestShape * Math.Pow(HighestShape / LowestShape, node / (ShapeNodes - 1.0));
            var shape = 1 + shareOfData * (believed - 1);
            var exposure = ages.Exposure(shape);
            nodes.Add(new ShapeNode(shape, exposure, Reached: 0));
            logWeights.Add(
                belief.LogDensity(believed) + failures * Math.Log(shape / exposure) + shape * ages.SumOfLogFailureAges
            );
        }

        var best = logWeights.Max();
        var total = logWeights.Sum(logWeight => Math.Exp(logWeight - best));
        double reached = 0;
        for (var node = 0; node < ShapeNodes; node++)
        {
            reached += Math.Exp(logWeights[node] - best) / total;
            nodes[node] = nodes[node] with { Reached = reached };
        }

        return nodes;
    }

    /// <summary>One point on the grid of shapes.</summary>
    /// <param name="Shape">The Weibull shape β.</param>
    /// <param name="Exposure">Σ (exit^β − entry^β), in scaled ages.</param>
    /// <param name="Reached">The posterior probability of this shape or a lower one.</param>
    private sealed record ShapeNode(double Shape, double Exposure, double Reached);

    /// <summary>Log ages as shares of the oldest. A failure within an interval is taken at its middle.</summary>
    private sealed class ScaledAges
    {
        /// <summary>The log of each exit and entry above 0, with its count: negative for an entry.</summary>
        private readonly double[] _logAges;
        private readonly double[] _counts;
        private readonly double[] _powers;

        public ScaledAges(LifeData data)
        {
            var ages = new List<double>(data.Rows.Count);
            var counts = new List<double>(data.Rows.Count);
            foreach (var row in data.Rows)
            {
                if (LikelihoodTerms.SaysNothing(row))
                {
                    continue;
                }

                ages.Add(ExitOf(row));
                counts.Add(row.Count);
                if (row.Entry > 0)
                {
                    ages.Add(row.Entry);
                    counts.Add(-row.Count);
                }
            }

            Unit = ages.Max();
            _logAges = [.. ages];
            TensorPrimitives.Divide<double>(_logAges, Unit, _logAges);
            VectorMath.Log(_logAges, _logAges);
            _counts = [.. counts];
            _powers = new double[_counts.Length];

            var failed = data.Rows.Where(row => row.Count > 0 && !row.IsSurvivor);
            SumOfLogFailureAges = failed.Sum(row => row.Count * Math.Log(ExitOf(row) / Unit));
        }

        public double Unit { get; }

        public double SumOfLogFailureAges { get; }

        public double Exposure(double shape)
        {
            TensorPrimitives.Multiply<double>(_logAges, shape, _powers);
            VectorMath.Exp(_powers, _powers);
            return TensorPrimitives.Dot<double>(_powers, _counts);
        }

        private static double ExitOf(Lifetime row) => row.IsSurvivor ? row.Lower : (row.LastAlive + row.Upper) / 2;
    }
}
