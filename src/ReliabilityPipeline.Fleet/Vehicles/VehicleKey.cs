using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>A hash of a vehicle's name, which says in which partition it lies and how soon it is sampled.</summary>
public static class VehicleKey
{
    /// <summary>Enough for as many cores to clean at once, and few enough to cost a small fleet little.</summary>
    public const int Partitions = 32;

    /// <summary>Never negative. Two of a million vehicles share a key with a chance of one in twenty million.</summary>
    public static long Of(string vehicle) => new Digest().Add(vehicle).Value & long.MaxValue;

    public static int PartitionOf(long key) => (int)(key % Partitions);

    /// <summary>The share of all keys that lie below it.</summary>
    internal static double Rank(long key) => key / (double)long.MaxValue;
}
