using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Usage;

/// <summary>Lloyd's algorithm from several k-means++ starts.</summary>
internal static class KMeans
{
    /// <summary>One start can end in a local minimum, so the best of several is taken.</summary>
    private const int Starts = 6;

    /// <summary>Bounds the work of a start whose centres keep creeping.</summary>
    private const int MaxIterations = 60;

    /// <summary>Below this mean squared distance every point is on a centre, and none is left to add.</summary>
    private const double CoincidentSquaredDistance = 1e-6;

    /// <summary>A centre whose squared move is below this has moved by rounding alone.</summary>
    private const double SettledSquaredDistance = 1e-12;

    /// <summary>Fewer than <paramref name="k"/> centres when there are fewer distinct points.</summary>
    public static double[][] Centres(IReadOnlyList<double[]> points, int k, SeededRandom random)
    {
        var solutions = Enumerable.Range(0, Starts).Select(_ => Refine(points, Seed(points, k, random)));
        return solutions.MinBy(centres => points.Sum(point => SquaredDistanceToNearest(centres, point)))!;
    }

    /// <summary>Coordinates that are NaN are left out of the distance.</summary>
    public static int Nearest(double[][] centres, ReadOnlySpan<double> point)
    {
        var nearest = 0;
        var least = double.PositiveInfinity;
        for (var centre = 0; centre < centres.Length; centre++)
        {
            var distance = SquaredDistance(point, centres[centre]);
            if (distance < least)
            {
                nearest = centre;
                least = distance;
            }
        }

        return nearest;
    }

    /// <summary>k-means++: a point becomes the next centre with a chance that follows its squared distance.</summary>
    private static double[][] Seed(IReadOnlyList<double[]> points, int k, SeededRandom random)
    {
        double[][] centres = [points[random.Next(points.Count)]];
        while (centres.Length < k)
        {
            double[] distances = [.. points.Select(point => SquaredDistanceToNearest(centres, point))];
            var total = distances.Sum();
            if (total < CoincidentSquaredDistance * points.Count)
            {
                break;
            }

            var chances = Array.ConvertAll(distances, distance => distance / total);
            centres = [.. centres, points[random.NextIndex(chances)]];
        }

        return centres;
    }

    private static double[][] Refine(IReadOnlyList<double[]> points, double[][] centres)
    {
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            var moved = ClusterMeans(points, centres);
            if (HaveSettled(centres, moved))
            {
                return moved;
            }

            centres = moved;
        }

        return centres;
    }

    /// <summary>The mean of the points nearest to each centre. A centre with no points is dropped.</summary>
    private static double[][] ClusterMeans(IReadOnlyList<double[]> points, double[][] centres)
    {
        var sums = Array.ConvertAll(centres, centre => new double[centre.Length]);
        var sizes = new int[centres.Length];
        foreach (var point in points)
        {
            var nearest = Nearest(centres, point);
            sizes[nearest]++;
            for (var axis = 0; axis < point.Length; axis++)
            {
                sums[nearest][axis] += point[axis];
            }
        }

        var means = new List<double[]>();
        foreach (var (sum, size) in sums.Zip(sizes))
        {
            if (size > 0)
            {
                means.Add(Array.ConvertAll(sum, value => value / size));
            }
        }

        return [.. means];
    }

    private static bool HaveSettled(double[][] centres, double[][] moved) =>
        moved.Length == centres.Length
        && moved.Zip(centres).All(pair => SquaredDistance(pair.First, pair.Second) < SettledSquaredDistance);

    private static double SquaredDistanceToNearest(double[][] centres, double[] point) =>
        SquaredDistance(point, centres[Nearest(centres, point)]);

    private static double SquaredDistance(ReadOnlySpan<double> point, double[] centre)
    {
        double total = 0;
        for (var axis = 0; axis < point.Length; axis++)
        {
            if (!double.IsNaN(point[axis]))
            {
                var difference = point[axis] - centre[axis];
                total += difference * difference;
            }
        }

        return total;
    }
}
