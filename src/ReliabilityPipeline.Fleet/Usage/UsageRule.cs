using MathNet.Numerics.LinearAlgebra;

namespace ReliabilityPipeline.Fleet.Usage;

/// <summary>
/// A distribution of usage as a Gauss quadrature rule. Five nodes hold the first nine moments, and sums, products and
/// mixtures of rules are reduced to five again without losing any of those.
/// </summary>
internal sealed record UsageRule(double[] Nodes, double[] Weights)
{
    private const int Order = 5;
    private readonly double _meanSquare = Nodes.Zip(Weights, (node, weight) => node * node * weight).Sum();

    public static UsageRule One { get; } = Fixed(1);

    public double Mean { get; } = Nodes.Zip(Weights, (node, weight) => node * weight).Sum();

    public double Variance => Math.Max(0, _meanSquare - Mean * Mean);

    public static UsageRule Fixed(double value) => new([value], [1]);

    /// <summary>A gamma variable with mean 1, from the recurrence of the Laguerre polynomials.</summary>
    public static UsageRule Factor(double variation)
    {
        if (variation < 1e-4)
        {
            return One;
        }

        var shape = 1 / (variation * variation);
        return FromRecurrence(
            [.. Enumerable.Range(0, Order).Select(i => 2.0 * i / shape)],
            [.. Enumerable.Range(1, Order - 1).Select(i => Math.Sqrt(i * (i + shape - 1)) / shape)],
            1,
            1
        );
    }

    public static UsageRule Mixture(IEnumerable<(UsageRule Rule, double Weight)> parts) =>
        Reduce([
            .. parts
                .Where(part => part.Weight > 0)
                .SelectMany(part => part.Rule.Nodes.Select((node, i) => (node, part.Weight * part.Rule.Weights[i]))),
        ]);

    public UsageRule Scaled(double factor) => new([.. Nodes.Select(node => node * factor)], Weights);

    /// <summary>Many nodes with the same mean and variance, for counts that rise in steps, which five nodes would straddle by luck.</summary>
    public UsageRule Smoothed()
    {
        if (Nodes.Length == 1)
        {
            return this;
        }

        double[] blur = [.. Enumerable.Range(0, 12).Select(i => (i - 5.5) / Math.Sqrt(143.0 / 12))];
        var blurVariance = 0.15 * Variance / _meanSquare;
        var shrink = Math.Sqrt((1 - blurVariance * Mean * Mean / Variance) / (1 + blurVariance));
        var points = Nodes
            .SelectMany(
                (node, i) =>
                    blur.Select(z =>
                        (
                            Node: (Mean + shrink * (node - Mean)) * (1 + z * Math.Sqrt(blurVariance)),
                            Weight: Weights[i] / blur.Length
                        )
                    )
            )
            .Order()
            .ToList();
        return new UsageRule([.. points.Select(point => point.Node)], [.. points.Select(point => point.Weight)]);
    }

    public UsageRule Plus(UsageRule other) => Combine(other, (a, b) => a + b);

    public UsageRule Times(UsageRule other) => Combine(other, (a, b) => a * b);

    private UsageRule Combine(UsageRule other, Func<double, double, double> operation) =>
        Reduce([
            .. Nodes.SelectMany(
                (a, i) => other.Nodes.Select((b, j) => (operation(a, b), Weights[i] * other.Weights[j]))
            ),
        ]);

    /// <summary>The Stieltjes procedure: the recurrence of the polynomials that are orthonormal on these points.</summary>
    private static UsageRule Reduce((double Node, double Weight)[] points)
    {
        double total = points.Sum(point => point.Weight),
            mean = points.Sum(point => point.Weight * point.Node) / total;
        var spread = Math.Sqrt(points.Sum(point => point.Weight * (point.Node - mean) * (point.Node - mean)) / total);
        if (spread <= 1e-4 * mean)
        {
            return Fixed(mean);
        }

        double[] x = [.. points.Select(point => (point.Node - mean) / spread)],
            current = [.. points.Select(point => Math.Sqrt(point.Weight / total))],
            previous = new double[x.Length];
        List<double> diagonal = [],
            beside = [];
        while (true)
        {
            diagonal.Add(x.Select((value, i) => value * current[i] * current[i]).Sum());
            double[] next =
            [
                .. x.Select((value, i) => (value - diagonal[^1]) * current[i] - beside.LastOrDefault() * previous[i]),
            ];
            var length = Math.Sqrt(next.Sum(value => value * value));
            if (diagonal.Count == Order || length < 1e-5)
            {
                return FromRecurrence(diagonal, beside, mean, spread);
            }

            beside.Add(length);
            (previous, current) = (current, [.. next.Select(value => value / length)]);
        }
    }

    /// <summary>Golub and Welsch: nodes are the eigenvalues of the Jacobi matrix, and weights the squared first entries of its eigenvectors.</summary>
    private static UsageRule FromRecurrence(List<double> diagonal, List<double> beside, double centre, double spread)
    {
        var eigen = CreateMatrix
            .Dense(diagonal.Count, diagonal.Count, (i, j) => i == j ? diagonal[i]
                : Math.Abs(i - j) == 1 ? beside[Math.Min(i, j)]
                : 0)
            .Evd(Symmetricity.Symmetric);
        return new UsageRule(
            [.. eigen.EigenValues.Select(value => Math.Max(0, centre + spread * value.Real))],
            [.. eigen.EigenVectors.Row(0).Select(entry => entry * entry)]
        );
    }
}
