using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>A Student t kernel with 4 degrees of freedom, whose heavy tails keep importance weights bounded.</summary>
internal sealed record Kernel(double[] Centre, Cholesky Spread)
{
    public double Height { get; } = Math.Exp(-Spread.LogDeterminantOfFactor);

    /// <summary>The Laplace approximation at a maximum, with no direction wider than a few units.</summary>
    public static Kernel? At(Maximum maximum)
    {
        var curvature = (double[,])maximum.Curvature.Clone();
        for (var i = 0; i < maximum.Point.Length; i++) curvature[i, i] += 0.1 / (1 + maximum.Point[i] * maximum.Point[i]);
        return BoundedNewton.Damp(curvature) is { } factor && Cholesky.Of(factor.Inverse()) is { } spread ? new Kernel(maximum.Point, spread) : null;
    }
}

/// <summary>An equal mixture of kernels, as an importance-sampling proposal.</summary>
internal sealed class KernelDensity(IReadOnlyList<Kernel> kernels)
{
    private static readonly double[] Irrationals = [.. new[] { 2, 3, 5, 7, 11, 13, 17, 19, 23 }.Select(prime => Math.Sqrt(prime) % 1)];

    /// <summary>A kernel at each centre, shaped like its nearest neighbours in the cloud, so that curved ridges are followed.</summary>
    public static IEnumerable<Kernel> Around(IEnumerable<double[]> centres, IReadOnlyList<double[]> cloud)
    {
        var size = cloud[0].Length;
        var overall = Scatter(cloud, [.. Enumerable.Range(0, size).Select(i => cloud.Average(point => point[i]))]);
        if (Cholesky.Of(overall) is not { } metric) yield break;
        foreach (var centre in centres)
        {
            var local = Scatter([.. cloud.OrderBy(point => SquaredDistance(metric, point, centre)).Take(Math.Max(8 * size, cloud.Count / 6))], centre);
            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j < size; j++) local[i, j] = 0.5 * local[i, j] + 1e-3 * overall[i, j];
            }

            if (Cholesky.Of(local) is { } spread) yield return new Kernel(centre, spread);
        }
    }

    /// <summary>Points from a randomly shifted Kronecker sequence, which covers the density more evenly than independent draws.</summary>
    public double[][] Sample(int count, SeededRandom random)
    {
        var size = kernels[0].Centre.Length;
        double[] shifts = [.. Enumerable.Range(0, size + 2).Select(_ => random.NextDouble())];
        return [.. Enumerable.Range(0, count).Select(i =>
        {
            var kernel = kernels[(int)((i + 0.5) * kernels.Count / count)];
            var stretch = Math.Sqrt(-2 / Math.Log(Uniform(size) * Uniform(size + 1)));
            return kernel.Spread.Colour([.. Enumerable.Range(0, size).Select(axis => stretch * LogMath.NormalQuantile(Uniform(axis)))], kernel.Centre);

            double Uniform(int axis) => Math.Clamp((shifts[axis] + i * Irrationals[axis]) % 1, 1e-12, 1 - 1e-12);
        })];
    }

    /// <summary>Up to a constant.</summary>
    public double LogDensity(double[] point)
    {
        double total = 0;
        foreach (var kernel in kernels)
        {
            double root = 1 / Math.Sqrt(1 + SquaredDistance(kernel.Spread, point, kernel.Centre) / 4), density = kernel.Height;
            for (var power = 0; power < 4 + point.Length; power++) density *= root;
            total += density;
        }

        return Math.Log(total / kernels.Count);
    }

    private static double SquaredDistance(Cholesky metric, double[] a, double[] b)
    {
        Span<double> offset = stackalloc double[a.Length];
        for (var i = 0; i < a.Length; i++) offset[i] = a[i] - b[i];
        return metric.Whiten(offset);
    }

    private static double[,] Scatter(IReadOnlyList<double[]> points, double[] centre)
    {
        var scatter = new double[centre.Length, centre.Length];
        foreach (var point in points)
        {
            for (var i = 0; i < centre.Length; i++)
            {
                for (var j = 0; j < centre.Length; j++) scatter[i, j] += (point[i] - centre[i]) * (point[j] - centre[j]) / points.Count;
            }
        }

        return scatter;
    }
}
