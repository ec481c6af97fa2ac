using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>A Student t kernel with 4 degrees of freedom, whose heavy tails keep importance weights bounded.</summary>
internal sealed record Kernel(double[] Centre, Cholesky Spread)
{
    public double Height { get; } = Math.Exp(-Spread.LogDeterminantOfFactor);

    public double[] Whitening { get; } = Spread.PackedInverseFactor();

    /// <summary>The Laplace approximation at a maximum, with no direction wider than a few units.</summary>
    public static Kernel? At(Maximum maximum)
    {
        var curvature = (double[,])maximum.Curvature.Clone();
        for (var i = 0; i < maximum.Point.Length; i++)
        {
            curvature[i, i] += 0.1 / (1 + maximum.Point[i] * maximum.Point[i]);
        }

        return BoundedNewton.Damp(curvature) is { } factor && Cholesky.Of(factor.Inverse()) is { } spread
            ? new Kernel(maximum.Point, spread)
            : null;
    }
}

/// <summary>An equal mixture of kernels, as an importance-sampling proposal.</summary>
internal sealed class KernelDensity(IReadOnlyList<Kernel> kernels)
{
    private static readonly double[] Irrationals =
    [
        .. new[] { 2, 3, 5, 7, 11, 13, 17, 19, 23 }.Select(prime => Math.Sqrt(prime) % 1),
    ];

    /// <summary>A kernel at each centre, shaped like its nearest neighbours in the cloud, so that curved ridges are followed.</summary>
    public static IEnumerable<Kernel> Around(IEnumerable<double[]> centres, IReadOnlyList<double[]> cloud)
    {
        var size = cloud[0].Length;
        var overall = Scatter(cloud, [.. Enumerable.Range(0, size).Select(i => cloud.Average(point => point[i]))]);
        if (Cholesky.Of(overall)?.PackedInverseFactor() is not { } metric)
        {
            yield break;
        }

        foreach (var centre in centres)
        {
            var local = Scatter(
                [
                    .. cloud
                        .OrderBy(point => SquaredDistance(metric, point, centre))
                        .Take(Math.Max(8 * size, cloud.Count / 6)),
                ],
                centre
            );
            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j < size; j++)
                {
                    local[i, j] = 0.5 * local[i, j] + 1e-3 * overall[i, j];
                }
            }

            if (Cholesky.Of(local) is { } spread)
            {
                yield return new Kernel(centre, spread);
            }
        }
    }

    /// <summary>Points from a randomly shifted Kronecker sequence, which covers the density more evenly than independent draws.</summary>
    public double[][] Sample(int count, SeededRandom random)
    {
        var size = kernels[0].Centre.Length;
        double[] shifts = [.. Enumerable.Range(0, size + 2).Select(_ => random.NextDouble())];
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                {
                    var kernel = kernels[(int)((i + 0.5) * kernels.Count / count)];
                    var stretch = Math.Sqrt(-2 / Math.Log(Uniform(size) * Uniform(size + 1)));
                    return kernel.Spread.Colour(
                        [.. Enumerable.Range(0, size).Select(axis => stretch * LogMath.NormalQuantile(Uniform(axis)))],
                        kernel.Centre
                    );

                    double Uniform(int axis) =>
                        Math.Clamp((shifts[axis] + i * Irrationals[axis]) % 1, 1e-12, 1 - 1e-12);
                }),
        ];
    }

    /// <summary>The density at each point, up to a constant. Points fill the vector lanes, since every kernel meets every point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Densities(double[][] points)
    {
        int size = points[0].Length,
            lanes = Vector<double>.Count;
        var densities = new double[points.Length + lanes];
        Span<Vector<double>> block = stackalloc Vector<double>[size],
            offset = stackalloc Vector<double>[size];
        var scalars = MemoryMarshal.Cast<Vector<double>, double>(block);
        for (var first = 0; first < points.Length; first += lanes)
        {
            for (var i = 0; i < scalars.Length; i++)
            {
                scalars[i] = points[Math.Min(first + i % lanes, points.Length - 1)][i / lanes];
            }

            var total = Vector<double>.Zero;
            foreach (var kernel in kernels)
            {
                var squared = Vector<double>.Zero;
                for (int i = 0, entry = 0; i < size; i++)
                {
                    offset[i] = block[i] - new Vector<double>(kernel.Centre[i]);
                    var whitened = Vector<double>.Zero;
                    for (var k = 0; k <= i; k++)
                    {
                        whitened += kernel.Whitening[entry++] * offset[k];
                    }

                    squared += whitened * whitened;
                }

                Vector<double> root = Vector<double>.One / Vector.SquareRoot(Vector<double>.One + 0.25 * squared),
                    density = new(kernel.Height / kernels.Count);
                for (var power = 0; power < 4 + size; power++)
                {
                    density *= root;
                }

                total += density;
            }

            total.CopyTo(densities, first);
        }

        return densities[..points.Length];
    }

    private static double SquaredDistance(double[] whitening, double[] a, double[] b)
    {
        double squared = 0;
        for (int i = 0, entry = 0; i < a.Length; i++)
        {
            double whitened = 0;
            for (var k = 0; k <= i; k++)
            {
                whitened += whitening[entry++] * (a[k] - b[k]);
            }

            squared += whitened * whitened;
        }

        return squared;
    }

    private static double[,] Scatter(IReadOnlyList<double[]> points, double[] centre)
    {
        var scatter = new double[centre.Length, centre.Length];
        foreach (var point in points)
        {
            for (var i = 0; i < centre.Length; i++)
            {
                for (var j = 0; j < centre.Length; j++)
                {
                    scatter[i, j] += (point[i] - centre[i]) * (point[j] - centre[j]) / points.Count;
                }
            }
        }

        return scatter;
    }
}
