using System.Runtime.InteropServices;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Usage;

namespace ReliabilityPipeline.Fleet.Engines.Convolution;

/// <summary>Counts, by the ages of their parts, vehicles whose usage has about the same mean and spread.</summary>
/// <param name="shape">The distribution of their usage, as a multiple of its mean.</param>
internal sealed class UsageClass(UsageRule shape, AgeBuckets ages)
{
    /// <summary>A prime above any bucket number, for hashing the buckets of a vehicle.</summary>
    private const long HashBase = 1_000_003;

    /// <summary>Parts that can each be taken as a vehicle of its own, by age bucket.</summary>
    private readonly long[] _independentParts = new long[ages.Ages.Length];

    /// <summary>The other parts, by parts per vehicle, then age bucket.</summary>
    private readonly Dictionary<int, long[]> _pooledParts = [];

    /// <summary>The same parts as whole vehicles, by a hash of their age buckets.</summary>
    private readonly Dictionary<long, AlikeVehicles> _vehicles = [];

    private double _totalParts;
    private double _totalUsage;

    /// <param name="keepsVehicles">Whether to note which ages go together on a vehicle.</param>
    /// <returns>Whether the vehicles are of a new kind with several parts.</returns>
    public bool Add(VehicleGroup group, double usage, bool keepsVehicles)
    {
        var parts = group.Count * group.Ages.Length;
        _totalParts += parts;
        _totalUsage += parts * usage;

        // When usage is certain, the parts of a vehicle have nothing in common.
        var isIndependent = group.Ages.Length == 1 || shape.Nodes.Length == 1;
        var counts = isIndependent ? _independentParts : PooledParts(perVehicle: group.Ages.Length);
        foreach (var age in group.Ages)
        {
            counts[ages.Of(age)] += group.Count;
        }

        if (isIndependent || !keepsVehicles)
        {
            return false;
        }

        return AddWholeVehicles(group);
    }

    /// <param name="keptAllVehicles">Whether every <see cref="Add"/> kept its vehicles.</param>
    public IEnumerable<VehicleKind> Kinds(bool keptAllVehicles)
    {
        var usage = shape.Scaled(_totalUsage / _totalParts);
        var singlePart = Regrouped(usage, perVehicle: 1, _independentParts);
        var multiPart = keptAllVehicles
            ? _vehicles.Values.Select(alike => new VehicleKind(usage, alike.AgeBuckets, alike.Count))
            : _pooledParts.SelectMany(pool => Regrouped(usage, perVehicle: pool.Key, counts: pool.Value));
        return singlePart.Concat(multiPart);
    }

    private long[] PooledParts(int perVehicle)
    {
        ref var counts = ref CollectionsMarshal.GetValueRefOrAddDefault(_pooledParts, perVehicle, out _);
        counts ??= new long[ages.Ages.Length];
        return counts;
    }

    /// <returns>Whether they are the first with these age buckets.</returns>
    private bool AddWholeVehicles(VehicleGroup group)
    {
        int[] buckets = [.. group.Ages.Select(ages.Of).Order()];
        long hash = 1;
        foreach (var bucket in buckets)
        {
            hash = unchecked(hash * HashBase + bucket);
        }

        ref var alike = ref CollectionsMarshal.GetValueRefOrAddDefault(_vehicles, hash, out var isKnown);
        alike = new AlikeVehicles(buckets, alike.Count + group.Count);
        return !isKnown;
    }

    /// <summary>
    /// Deals parts out to vehicles in order of age. That keeps the mean, and errs towards a wider spread.
    /// </summary>
    private static IEnumerable<VehicleKind> Regrouped(UsageRule usage, int perVehicle, long[] counts)
    {
        var leftOver = new List<int>();
        for (var bucket = 0; bucket < counts.Length; bucket++)
        {
            var fullVehicles = counts[bucket] / perVehicle;
            if (fullVehicles > 0)
            {
                yield return new VehicleKind(usage, [.. Enumerable.Repeat(bucket, perVehicle)], fullVehicles);
            }

            var remainder = (int)(counts[bucket] % perVehicle);
            leftOver.AddRange(Enumerable.Repeat(bucket, remainder));
        }

        foreach (var buckets in leftOver.Chunk(perVehicle))
        {
            yield return new VehicleKind(usage, buckets, Count: 1);
        }
    }

    /// <summary>Vehicles whose parts fall in the same age buckets.</summary>
    private readonly record struct AlikeVehicles(int[] AgeBuckets, long Count);
}
