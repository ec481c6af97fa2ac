using MathNet.Numerics.LinearAlgebra;

namespace ReliabilityPipeline.Fleet.Usage;

/// <summary>
/// A distribution of usage as a Gauss quadrature rule. Five nodes hold the first nine moments, and sums, products and
/// mixtures of rules are reduced to five again without losing any of those.
/// </summary>
internal sealed record UsageRule(double[] Nodes, double[] Weights)
{
    /// <summary>The most nodes in a rule; n nodes hold 2n − 1 moments.</summary>
    private const int Order = 5;

    /// <summary>A distribution with a smaller coefficient of variation is as good as a single value.</summary>
    private const double NegligibleVariation = 1e-4;

    /// <summary>A polynomial this small on every point is rounding: the points support no further node.</summary>
    private const double NegligibleNorm = 1e-5;

    /// <summary>Smoothing spreads each node over this many, to fill the gaps between nodes.</summary>
    private const int BlurPoints = 12;

    /// <summary>The share of the variance that smoothing moves from between the nodes to within them.</summary>
    private const double BlurShare = 0.15;

    private readonly double _meanSquare = Nodes.Zip(Weights, (node, weight) => node * node * weight).Sum();

    public static UsageRule One { get; } = Fixed(1);

    public double Mean { get; } = Nodes.Zip(Weights, (node, weight) => node * weight).Sum();

    public double Variance => Math.Max(0, _meanSquare - Mean * Mean);

    public static UsageRule Fixed(double value) => new([value], [1]);

    /// <summary>A gamma variable with mean 1, from the recurrence of the Laguerre polynomials.</summary>
    public static UsageRule Factor(double variation)
    {
        if (variation < NegligibleVariation)
        {
            return One;
        }

        var shape = 1 / (variation * variation);
        var diagonal = Enumerable.Range(0, Order).Select(i => 2.0 * i / shape);
        var offDiagonal = Enumerable.Range(1, Order - 1).Select(i => Math.Sqrt(i * (i + shape - 1)) / shape);
        return FromRecurrence(new Recurrence([.. diagonal], [.. offDiagonal]), centre: 1, spread: 1);
    }

    /// <summary>Each of the rules, with its chance.</summary>
    public static UsageRule Mixture(UsageRule[] rules, double[] chances)
    {
        var points = new List<Point>();
        foreach (var (rule, chance) in rules.Zip(chances))
        {
            if (chance > 0)
            {
                points.AddRange(rule.Nodes.Zip(rule.Weights, (node, weight) => new Point(node, chance * weight)));
            }
        }

        return Reduce(points);
    }

    /// <summary>The rule of at most so many nodes that has the same first moments.</summary>
    public UsageRule Reduced(int order) =>
        Nodes.Length <= order
            ? this
            : Reduce([.. Nodes.Zip(Weights, (node, weight) => new Point(node, weight))], order);

    public UsageRule Scaled(double factor) => new([.. Nodes.Select(node => node * factor)], Weights);

    /// <summary>
    /// Many nodes with the same mean and variance, for counts that rise in steps, which five nodes would straddle by
    /// luck.
    /// </summary>
    public UsageRule Smoothed()
    {
        if (Nodes.Length == 1)
        {
            return this;
        }

        // Each node is blurred by a factor with mean 1, and first drawn towards the mean to make room for that.
        var blurVariance = BlurShare * Variance / _meanSquare;
        var shrink = Math.Sqrt((1 - blurVariance * Mean * Mean / Variance) / (1 + blurVariance));
        var blurFactors = EvenFactors(blurVariance);

        var points = new List<Point>();
        foreach (var (node, weight) in Nodes.Zip(Weights))
        {
            var shrunk = Mean + shrink * (node - Mean);
            points.AddRange(blurFactors.Select(factor => new Point(shrunk * factor, weight / BlurPoints)));
        }

        var ordered = points.OrderBy(point => point.Node).ThenBy(point => point.Weight).ToList();
        return new UsageRule([.. ordered.Select(point => point.Node)], [.. ordered.Select(point => point.Weight)]);
    }

    /// <summary>The sum of two independent amounts.</summary>
    public UsageRule Plus(UsageRule other) => Combine(other, (a, b) => a + b);

    /// <summary>The product of two independent amounts.</summary>
    public UsageRule Times(UsageRule other) => Combine(other, (a, b) => a * b);

    private UsageRule Combine(UsageRule other, Func<double, double, double> operation)
    {
        var points = new List<Point>(Nodes.Length * other.Nodes.Length);
        for (var i = 0; i < Nodes.Length; i++)
        {
            for (var j = 0; j < other.Nodes.Length; j++)
            {
                points.Add(new Point(operation(Nodes[i], other.Nodes[j]), Weights[i] * other.Weights[j]));
            }
        }

        return Reduce(points);
    }

    /// <summary>Evenly spaced factors with mean 1 and the given variance.</summary>
    private static double[] EvenFactors(double variance)
    {
        // The integers from 0 to n − 1 have the mean (n − 1) ÷ 2 and the variance (n² − 1) ÷ 12.
        var middle = (BlurPoints - 1) / 2.0;
        var deviation = Math.Sqrt((BlurPoints * BlurPoints - 1) / 12.0);
        var scores = Enumerable.Range(0, BlurPoints).Select(i => (i - middle) / deviation);
        return [.. scores.Select(score => 1 + score * Math.Sqrt(variance))];
    }

    private static UsageRule Reduce(List<Point> points, int order = Order)
    {
        var total = points.Sum(point => point.Weight);
        var mean = points.Sum(point => point.Weight * point.Node) / total;
        var variance = points.Sum(point => point.Weight * (point.Node - mean) * (point.Node - mean)) / total;
        var spread = Math.Sqrt(variance);
        if (spread <= NegligibleVariation * mean)
        {
            return Fixed(mean);
        }

        double[] standardised = [.. points.Select(point => (point.Node - mean) / spread)];
        double[] chances = [.. points.Select(point => point.Weight / total)];
        return FromRecurrence(Stieltjes(standardised, chances, order), mean, spread);
    }

    /// <summary>The Stieltjes procedure: the recurrence of the polynomials orthonormal on these points.</summary>
    private static Recurrence Stieltjes(double[] nodes, double[] chances, int order)
    {
        // A polynomial is held as its value at each node, times the root of the node's chance.
        var current = Array.ConvertAll(chances, Math.Sqrt);
        var previous = new double[nodes.Length];
        var diagonal = new List<double>();
        var offDiagonal = new List<double>();
        while (true)
        {
            double alpha = 0;
            for (var i = 0; i < nodes.Length; i++)
            {
                alpha += nodes[i] * current[i] * current[i];
            }

            diagonal.Add(alpha);

            // The next polynomial, before scaling, is (x − α) × the current one − β × the previous one.
            var beta = offDiagonal.LastOrDefault();
            var next = new double[nodes.Length];
            for (var i = 0; i < nodes.Length; i++)
            {
                next[i] = (nodes[i] - alpha) * current[i] - beta * previous[i];
            }

            var norm = Math.Sqrt(next.Sum(value => value * value));
            if (diagonal.Count == order || norm < NegligibleNorm)
            {
                return new Recurrence(diagonal, offDiagonal);
            }

            offDiagonal.Add(norm);
            previous = current;
            current = Array.ConvertAll(next, value => value / norm);
        }
    }

    /// <summary>
    /// Golub and Welsch: nodes are the eigenvalues of the Jacobi matrix, and weights the squared first entries of its
    /// eigenvectors.
    /// </summary>
    private static UsageRule FromRecurrence(Recurrence recurrence, double centre, double spread)
    {
        var size = recurrence.Diagonal.Count;
        var eigen = CreateMatrix.Dense(size, size, recurrence.JacobiEntry).Evd(Symmetricity.Symmetric);
        double[] nodes = [.. eigen.EigenValues.Select(value => Math.Max(0, centre + spread * value.Real))];
        double[] weights = [.. eigen.EigenVectors.Row(0).Select(entry => entry * entry)];
        return new UsageRule(nodes, weights);
    }

    /// <summary>One value of a discrete distribution, and its weight.</summary>
    private readonly record struct Point(double Node, double Weight);

    /// <summary>The three-term recurrence of orthonormal polynomials, as the bands of its Jacobi matrix.</summary>
    private sealed record Recurrence(List<double> Diagonal, List<double> OffDiagonal)
    {
        public double JacobiEntry(int row, int column) =>
            Math.Abs(row - column) switch
            {
                0 => Diagonal[row],
                1 => OffDiagonal[Math.Min(row, column)],
                _ => 0,
            };
    }
}
