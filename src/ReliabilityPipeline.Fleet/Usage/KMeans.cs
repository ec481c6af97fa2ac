using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Usage;

/// <summary>Lloyd's algorithm from several k-means++ starts.</summary>
internal static class KMeans
{
    private const int Starts = 6,
        MaxIterations = 60;

    /// <summary>Fewer than <paramref name="k"/> centres when there are fewer distinct points.</summary>
    public static double[][] Centres(IReadOnlyList<double[]> points, int k, SeededRandom random) =>
        Enumerable
            .Range(0, Starts)
            .Select(_ => Refine(points, Seed(points, k, random)))
            .MinBy(centres => points.Sum(point => Distance(point, centres[Nearest(centres, point)])))!;

    /// <summary>Coordinates that are NaN are left out of the distance.</summary>
    public static int Nearest(double[][] centres, ReadOnlySpan<double> point)
    {
        var (nearest, least) = (0, double.PositiveInfinity);
        for (var c = 0; c < centres.Length; c++)
        {
            if (Distance(point, centres[c]) is var distance && distance < least)
            {
                (nearest, least) = (c, distance);
            }
        }

        return nearest;
    }

    private static double[][] Seed(IReadOnlyList<double[]> points, int k, SeededRandom random)
    {
        double[][] centres = [points[random.Next(points.Count)]];
        while (centres.Length < k)
        {
            double[] distances = [.. points.Select(point => Distance(point, centres[Nearest(centres, point)]))];
            var total = distances.Sum();
            if (total < 1e-6 * points.Count)
            {
                break;
            }

            centres = [.. centres, points[random.NextIndex([.. distances.Select(distance => distance / total)])]];
        }

        return centres;
    }

    private static double[][] Refine(IReadOnlyList<double[]> points, double[][] centres)
    {
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            double[][] sums = [.. centres.Select(centre => new double[centre.Length])];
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

            double[][] moved =
            [
                .. sums.Select((sum, c) => sum.Select(value => value / sizes[c]).ToArray())
                    .Where((_, c) => sizes[c] > 0),
            ];
            if (
                moved.Length == centres.Length
                && moved.Zip(centres).All(pair => Distance(pair.First, pair.Second) < 1e-12)
            )
            {
                return moved;
            }

            centres = moved;
        }

        return centres;
    }

    private static double Distance(ReadOnlySpan<double> point, double[] centre)
    {
        double total = 0;
        for (var axis = 0; axis < point.Length; axis++)
        {
            total += double.IsNaN(point[axis]) ? 0 : (point[axis] - centre[axis]) * (point[axis] - centre[axis]);
        }

        return total;
    }
}
