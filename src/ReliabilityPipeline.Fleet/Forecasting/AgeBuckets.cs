namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The fleet's part ages in a fixed number of buckets, each standing at its members' mean. New parts have their own.</summary>
internal sealed class AgeBuckets
{
    private readonly double _oldest;
    private readonly int _count;

    public AgeBuckets(IReadOnlyList<VehicleGroup> vehicles, int count)
    {
        _count = count;
        foreach (var group in vehicles)
        {
            foreach (var age in group.Ages)
            {
                _oldest = double.MaxNative(_oldest, age);
            }
        }

        double[] parts = new double[count + 2],
            sums = new double[count + 2];
        foreach (var group in vehicles)
        {
            foreach (var age in group.Ages)
            {
                var bucket = Of(age);
                parts[bucket] += group.Count;
                sums[bucket] += group.Count * age;
            }
        }

        Ages = [.. sums.Zip(parts, (sum, members) => members > 0 ? sum / members : 0)];
    }

    public double[] Ages { get; }

    /// <summary>Buckets narrow towards age 0, where a falling hazard changes fastest.</summary>
    public int Of(double age) => age <= 0 ? 0 : 1 + (int)(_count * (age / _oldest + Math.Sqrt(age / _oldest)) / 2);
}
