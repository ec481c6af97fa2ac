using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>An equal mixture of kernels, as an importance-sampling proposal.</summary>
internal sealed class KernelDensity(List<StudentKernel> kernels)
{
    /// <summary>A kernel takes at least this many neighbours for each axis, enough to estimate a covariance.</summary>
    private const int NeighboursPerAxis = 8;

    /// <summary>Otherwise it takes one point in this many of the cloud, which keeps its shape local.</summary>
    private const int PointsPerNeighbour = 6;

    /// <summary>Kernels overlap, so each takes only this share of its neighbours' scatter.</summary>
    private const double LocalShare = 0.5;

    /// <summary>
    /// This share of the whole cloud's scatter keeps a kernel from collapsing where its neighbours coincide.
    /// </summary>
    private const double OverallShare = 1e-3;

    /// <summary>Keeps uniforms off 0 and 1, where their logs and normal quantiles are infinite.</summary>
    private const double UniformMargin = 1e-12;

    /// <summary>The steps of the Kronecker sequence: the fractional parts of the roots of primes.</summary>
    private static readonly double[] Irrationals =
    [
        .. new[] { 2, 3, 5, 7, 11, 13, 17, 19, 23 }.Select(prime => Math.Sqrt(prime) % 1),
    ];

    /// <summary>
    /// A kernel at each centre, shaped like its nearest neighbours in the cloud, so that curved ridges are followed.
    /// </summary>
    public static IEnumerable<StudentKernel> Around(IEnumerable<double[]> centres, IReadOnlyList<double[]> cloud)
    {
        var size = cloud[0].Length;
        double[] mean = [.. Enumerable.Range(0, size).Select(axis => cloud.Average(point => point[axis]))];
        var overall = Scatter(cloud, mean);
        if (Cholesky.Of(overall)?.PackedInverseFactor() is not { } whitening)
        {
            yield break;
        }

        var neighbourCount = Math.Max(NeighboursPerAxis * size, cloud.Count / PointsPerNeighbour);
        foreach (var centre in centres)
        {
            var local = Scatter(Nearest(cloud, centre, whitening, neighbourCount), centre);
            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j < size; j++)
                {
                    local[i, j] = LocalShare * local[i, j] + OverallShare * overall[i, j];
                }
            }

            if (Cholesky.Of(local) is { } spread)
            {
                yield return new StudentKernel(centre, spread);
            }
        }
    }

    /// <summary>
    /// Points from a randomly shifted Kronecker sequence, which covers the density more evenly than independent draws.
    /// </summary>
    public double[][] Sample(int count, SeededRandom random)
    {
        // A point takes a uniform for each axis, and two more for its stretch.
        var size = kernels[0].Centre.Length;
        double[] shifts = [.. Enumerable.Range(0, size + 2).Select(_ => random.NextDouble())];

        var points = new double[count][];
        var offset = new double[size];
        for (var i = 0; i < count; i++)
        {
            // A t variable is a normal one times √(4/χ²₄), and χ²₄ = −2 ln(U₁U₂).
            var stretch = Math.Sqrt(-2 / Math.Log(Uniform(i, size) * Uniform(i, size + 1)));
            for (var axis = 0; axis < size; axis++)
            {
                offset[axis] = stretch * LogMath.NormalQuantile(Uniform(i, axis));
            }

            var kernel = kernels[(int)((i + 0.5) * kernels.Count / count)];
            points[i] = kernel.Spread.Colour(offset, kernel.Centre);
        }

        return points;

        double Uniform(int index, int axis)
        {
            var reached = shifts[axis] + index * Irrationals[axis];
            return Math.Clamp(reached - Math.Floor(reached), UniformMargin, 1 - UniformMargin);
        }
    }

    /// <summary>
    /// The density at each point, up to a constant. Points fill the vector lanes, since every kernel meets every point.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Densities(double[][] points)
    {
        var size = points[0].Length;
        var lanes = Vector<double>.Count;
        var densities = new double[points.Length + lanes];
        Span<Vector<double>> block = stackalloc Vector<double>[size];
        Span<Vector<double>> offset = stackalloc Vector<double>[size];

        for (var first = 0; first < points.Length; first += lanes)
        {
            Load(points, first, block);
            var total = Vector<double>.Zero;
            foreach (var kernel in kernels)
            {
                // The t density is (1 + distance²/4) to the power −(4 + size)/2.
                var squared = SquaredDistances(kernel, block, offset);
                var root = Vector<double>.One / Vector.SquareRoot(Vector<double>.One + 0.25 * squared);
                var density = new Vector<double>(kernel.Height / kernels.Count);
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

    /// <summary>
    /// Fills the block with a vector for each axis and a lane for each point. Spare lanes repeat the last point.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Load(double[][] points, int first, Span<Vector<double>> block)
    {
        var lanes = Vector<double>.Count;
        var scalars = MemoryMarshal.Cast<Vector<double>, double>(block);
        for (var i = 0; i < scalars.Length; i++)
        {
            var point = points[Math.Min(first + i % lanes, points.Length - 1)];
            scalars[i] = point[i / lanes];
        }
    }

    /// <summary>
    /// <see cref="SquaredDistance"/> from the kernel's centre to each point of a block, with <paramref name="offset"/>
    /// as working space.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> SquaredDistances(
        StudentKernel kernel,
        Span<Vector<double>> block,
        Span<Vector<double>> offset
    )
    {
        var squared = Vector<double>.Zero;
        var entry = 0;
        for (var i = 0; i < block.Length; i++)
        {
            offset[i] = block[i] - new Vector<double>(kernel.Centre[i]);
            var whitened = Vector<double>.Zero;
            for (var k = 0; k <= i; k++)
            {
                whitened += kernel.Whitening[entry] * offset[k];
                entry++;
            }

            squared += whitened * whitened;
        }

        return squared;
    }

    /// <summary>So many points of the cloud, or all if it has fewer.</summary>
    private static double[][] Nearest(IReadOnlyList<double[]> cloud, double[] centre, double[] whitening, int count)
    {
        var furthestFirst = new PriorityQueue<int, double>(count);
        for (var place = 0; place < cloud.Count; place++)
        {
            var nearness = -SquaredDistance(whitening, cloud[place], centre);
            if (furthestFirst.Count < count)
            {
                furthestFirst.Enqueue(place, nearness);
            }
            else
            {
                furthestFirst.EnqueueDequeue(place, nearness);
            }
        }

        return [.. furthestFirst.UnorderedItems.Select(near => cloud[near.Element])];
    }

    /// <summary>The squared Mahalanobis distance.</summary>
    private static double SquaredDistance(double[] whitening, double[] a, double[] b)
    {
        double squared = 0;
        var entry = 0;
        for (var i = 0; i < a.Length; i++)
        {
            double whitened = 0;
            for (var k = 0; k <= i; k++)
            {
                whitened += whitening[entry] * (a[k] - b[k]);
                entry++;
            }

            squared += whitened * whitened;
        }

        return squared;
    }

    /// <summary>The mean outer product of the points' offsets from the centre, up to the diagonal.</summary>
    private static double[,] Scatter(IReadOnlyList<double[]> points, double[] centre)
    {
        var scatter = new double[centre.Length, centre.Length];
        var share = 1.0 / points.Count;
        foreach (var point in points)
        {
            for (var i = 0; i < centre.Length; i++)
            {
                var weighted = share * (point[i] - centre[i]);
                for (var j = 0; j <= i; j++)
                {
                    scatter[i, j] += weighted * (point[j] - centre[j]);
                }
            }
        }

        return scatter;
    }
}
