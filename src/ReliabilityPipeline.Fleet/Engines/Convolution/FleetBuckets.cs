using System.Runtime.InteropServices;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Usage;

namespace ReliabilityPipeline.Fleet.Engines.Convolution;

/// <summary>
/// Vehicles whose parts fall in the same age buckets and whose usage over the horizon is about the same.
/// </summary>
/// <param name="AgeBuckets">One for each part of a vehicle, in rising order.</param>
internal sealed record VehicleKind(UsageRule Usage, int[] AgeBuckets, long Count);

/// <summary>Reduces a fleet of any size to a bounded number of kinds of vehicle, in one pass.</summary>
internal static class FleetBuckets
{
    /// <summary>
    /// Several parts have too many combinations of ages; past this many, the parts are dealt out anew.
    /// </summary>
    private const int MaxMultiPartKinds = 1500;

    /// <summary>The bits of a double below its exponent.</summary>
    private const int MantissaBits = 52;

    /// <summary>The low bits of a class's key, which leave room for any usage bucket below the spread bucket.</summary>
    private const int UsageKeyBits = 20;

    /// <param name="usageBits">Usage buckets to a doubling, as a power of two.</param>
    public static VehicleKind[] Of(
        IReadOnlyList<VehicleGroup> vehicles,
        UsageProcess process,
        double horizonDays,
        AgeBuckets ages,
        int usageBits
    )
    {
        var classes = new Dictionary<long, UsageClass>();
        var multiPartKinds = 0;
        var pattern = UsagePattern.None;
        foreach (var group in vehicles)
        {
            // Neighbouring groups often share their pattern.
            var days = group.DaysInService(horizonDays);
            if (!pattern.AppliesTo(group.Use, days))
            {
                pattern = UsagePattern.Of(process, group.Use, days, usageBits);
            }

            var usage = group.Use.Level * pattern.MeanAtLevelOne;
            if (usage <= 0 || group.Count == 0)
            {
                continue;
            }

            var key = UsageBucket(usage, usageBits) + (pattern.SpreadBucket << UsageKeyBits);
            ref var members = ref CollectionsMarshal.GetValueRefOrAddDefault(classes, key, out _);
            members ??= new UsageClass(pattern.Shape, ages);

            var isNewKind = members.Add(group, usage, keepsVehicles: multiPartKinds <= MaxMultiPartKinds);
            if (isNewKind)
            {
                multiPartKinds++;
            }
        }

        var keptAllVehicles = multiPartKinds <= MaxMultiPartKinds;
        return [.. classes.Values.SelectMany(members => members.Kinds(keptAllVehicles))];
    }

    /// <summary>A double's exponent and leading bits are a logarithmic bucket number for free.</summary>
    private static long UsageBucket(double usage, int usageBits) =>
        BitConverter.DoubleToInt64Bits(usage) >> (MantissaBits - usageBits);

    /// <summary>All that is known of a vehicle's usage over some days, apart from its level.</summary>
    /// <param name="Shape">The distribution of usage, as a multiple of its mean.</param>
    /// <param name="SpreadBucket">0 when usage is certain; otherwise logarithmic in the spread of the shape.</param>
    private readonly record struct UsagePattern(
        VehicleUse Use,
        double Days,
        double MeanAtLevelOne,
        UsageRule Shape,
        long SpreadBucket
    )
    {
        /// <summary>Applies to no vehicle.</summary>
        public static UsagePattern None => new(default, Days: -1, MeanAtLevelOne: 0, UsageRule.One, SpreadBucket: 0);

        public static UsagePattern Of(UsageProcess process, VehicleUse use, double days, int usageBits)
        {
            var mean = process.Mean(use.Profile, days);
            var shape = process.Shape(use, days);
            if (shape.Nodes.Length == 1)
            {
                return new UsagePattern(use, days, mean, shape, SpreadBucket: 0);
            }

            var logSpread = Math.Log(1 + Math.Sqrt(shape.Variance));
            var spreadBucket = 1 + (long)(logSpread * (2 << usageBits));
            return new UsagePattern(use, days, mean, shape, spreadBucket);
        }

        public bool AppliesTo(VehicleUse use, double days) =>
            days == Days && use.Profile == Use.Profile && use.LevelVariation == Use.LevelVariation;
    }
}
