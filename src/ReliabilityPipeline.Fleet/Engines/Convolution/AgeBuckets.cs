using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Engines.Convolution;

/// <summary>
/// The fleet's part ages in a fixed number of buckets, each standing at its members' mean. New parts have their own.
/// </summary>
internal sealed class AgeBuckets
{
    private readonly int _count;
    private readonly double _oldest;

    public AgeBuckets(IReadOnlyList<VehicleGroup> vehicles, int count)
    {
        _count = count;
        _oldest = OldestAge(vehicles);
        Ages = MeanAges(vehicles);
    }

    /// <summary>The age at which each bucket stands; 0 for an empty one.</summary>
    public double[] Ages { get; }

    /// <summary>Buckets narrow towards age 0, where a falling hazard changes fastest.</summary>
    public int Of(double age)
    {
        if (age <= 0)
        {
            return 0;
        }

        var relativeAge = age / _oldest;
        return 1 + (int)(_count * (relativeAge + Math.Sqrt(relativeAge)) / 2);
    }

    private static double OldestAge(IReadOnlyList<VehicleGroup> vehicles)
    {
        double oldest = 0;
        foreach (var group in vehicles)
        {
            foreach (var age in group.Ages)
            {
                oldest = double.MaxNative(oldest, age);
            }
        }

        return oldest;
    }

    private double[] MeanAges(IReadOnlyList<VehicleGroup> vehicles)
    {
        // New parts add a bucket at one end, and the very oldest at the other.
        var parts = new double[_count + 2];
        var ageSums = new double[_count + 2];
        foreach (var group in vehicles)
        {
            foreach (var age in group.Ages)
            {
                var bucket = Of(age);
                parts[bucket] += group.Count;
                ageSums[bucket] += group.Count * age;
            }
        }

        return [.. ageSums.Zip(parts, (sum, members) => members > 0 ? sum / members : 0)];
    }
}
