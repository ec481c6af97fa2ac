using System.Runtime.InteropServices;
using ReliabilityPipeline.Fleet.Usage;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>Vehicles whose parts fall in the same age buckets and whose usage over the horizon is about the same.</summary>
internal sealed record VehicleKind(UsageRule Usage, int[] AgeBuckets, long Count);

/// <summary>Reduces a fleet of any size to a bounded number of kinds of vehicle, in one pass.</summary>
internal static class FleetBuckets
{
    private const int MaxMultiPartKinds = 1500;

    public static VehicleKind[] Of(
        IReadOnlyList<VehicleGroup> vehicles,
        UsageProcess process,
        double horizonDays,
        AgeBuckets ages,
        int usageBits
    )
    {
        var classes = new Dictionary<long, UsageClass>();
        var (last, meanAtLevelOne, shape, spreadBucket) = (
            (Use: default(VehicleUse), Days: -1.0),
            0.0,
            UsageRule.One,
            0L
        );
        var multiPartKinds = 0;
        foreach (var group in vehicles)
        {
            var days = group.DaysInService(horizonDays);
            if (
                days != last.Days
                || group.Use.Profile != last.Use.Profile
                || group.Use.LevelVariation != last.Use.LevelVariation
            )
            {
                (last, meanAtLevelOne, shape) = (
                    (group.Use, days),
                    process.Mean(group.Use.Profile, days),
                    process.Shape(group.Use, days)
                );
                spreadBucket =
                    shape.Nodes.Length == 1
                        ? 0
                        : 1 + (long)(Math.Log(1 + Math.Sqrt(shape.Variance)) * (2 << usageBits));
            }

            var usage = group.Use.Level * meanAtLevelOne;
            if (usage <= 0 || group.Count == 0)
            {
                continue;
            }

            // A double's exponent and leading bits are a logarithmic bucket number for free.
            var key = (BitConverter.DoubleToInt64Bits(usage) >> (52 - usageBits)) + (spreadBucket << 20);
            var members = CollectionsMarshal.GetValueRefOrAddDefault(classes, key, out _) ??= new UsageClass(
                shape,
                ages
            );
            multiPartKinds += members.Add(group, usage, keepsVehicles: multiPartKinds <= MaxMultiPartKinds);
        }

        return
        [
            .. classes.Values.SelectMany(members => members.Kinds(keepsVehicles: multiPartKinds <= MaxMultiPartKinds)),
        ];
    }

    private sealed class UsageClass(UsageRule shape, AgeBuckets ages)
    {
        /// <summary>By parts per vehicle, then age bucket.</summary>
        private readonly Dictionary<int, long[]> _pooled = [];
        private readonly Dictionary<long, (int[] Buckets, long Count)> _vehicles = [];
        private readonly long[] _independent = new long[ages.Ages.Length];
        private double _parts,
            _usage;

        /// <summary>Returns 1 if the vehicle is of a new kind with several parts.</summary>
        public int Add(VehicleGroup group, double usage, bool keepsVehicles)
        {
            _parts += group.Count * group.Ages.Length;
            _usage += group.Count * group.Ages.Length * usage;

            // When usage is certain, the parts of a vehicle have nothing in common.
            var isIndependent = group.Ages.Length == 1 || shape.Nodes.Length == 1;
            var counts = isIndependent
                ? _independent
                : CollectionsMarshal.GetValueRefOrAddDefault(_pooled, group.Ages.Length, out _) ??= new long[
                    ages.Ages.Length
                ];
            foreach (var age in group.Ages)
            {
                counts[ages.Of(age)] += group.Count;
            }

            if (isIndependent || !keepsVehicles)
            {
                return 0;
            }

            int[] buckets = [.. group.Ages.Select(ages.Of).Order()];
            ref var kind = ref CollectionsMarshal.GetValueRefOrAddDefault(
                _vehicles,
                buckets.Aggregate(1L, (hash, bucket) => unchecked(hash * 1_000_003 + bucket)),
                out var isKnown
            );
            kind = (buckets, kind.Count + group.Count);
            return isKnown ? 0 : 1;
        }

        public IEnumerable<VehicleKind> Kinds(bool keepsVehicles)
        {
            var usage = shape.Scaled(_usage / _parts);
            return Regrouped(usage, 1, _independent)
                .Concat(
                    keepsVehicles
                        ? _vehicles.Values.Select(kind => new VehicleKind(usage, kind.Buckets, kind.Count))
                        : _pooled.SelectMany(pair => Regrouped(usage, pair.Key, pair.Value))
                );
        }

        /// <summary>Deals parts out to vehicles in order of age. That keeps the mean, and errs towards a wider spread.</summary>
        private static IEnumerable<VehicleKind> Regrouped(UsageRule usage, int perVehicle, long[] counts)
        {
            var leftOver = new List<int>();
            for (var bucket = 0; bucket < counts.Length; bucket++)
            {
                if (counts[bucket] >= perVehicle)
                {
                    yield return new VehicleKind(
                        usage,
                        [.. Enumerable.Repeat(bucket, perVehicle)],
                        counts[bucket] / perVehicle
                    );
                }

                leftOver.AddRange(Enumerable.Repeat(bucket, (int)(counts[bucket] % perVehicle)));
            }

            foreach (var buckets in leftOver.Chunk(perVehicle))
            {
                yield return new VehicleKind(usage, buckets, 1);
            }
        }
    }
}
