using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Engines.Convolution;

/// <summary>
/// How much of a forecast rests on ages never observed, judged by the first failure of each part now fitted, or by all
/// of its failures where repairs leave its age alone.
/// </summary>
internal static class UnobservedShare
{
    /// <summary>The share only qualifies a forecast, so a few draws are enough.</summary>
    private const int MaxDraws = 16;

    /// <summary>For the same reason, two usage buckets to a doubling are enough.</summary>
    private const int UsageBits = 1;

    public static double Of(ModelEnsemble model, FleetState fleet, double days)
    {
        if (double.IsInfinity(model.OldestAgeSeen))
        {
            return 0;
        }

        var partCounts = CountParts(fleet, days);
        double allFailures = 0;
        double unobservedFailures = 0;
        foreach (var (life, weight) in model.Thinned(MaxDraws).Draws)
        {
            foreach (var (part, count) in partCounts)
            {
                var remaining = life.After(part.Age);
                double FailuresBy(double usage) =>
                    fleet.KeepsAgeAtFailure ? -remaining.LogSurvival(usage) : remaining.Cdf(usage);

                var failsAtSeenAge = FailuresBy(Math.Max(0, model.OldestAgeSeen - part.Age));
                var untilReplaced = fleet.ReplaceAtAge - part.Age;
                for (var node = 0; node < part.Usage.Nodes.Length; node++)
                {
                    var usage = Math.Max(0, Math.Min(part.Usage.Nodes[node], untilReplaced));
                    var fails = FailuresBy(usage);
                    var weightedParts = weight * count * part.Usage.Weights[node];
                    allFailures += weightedParts * fails;
                    unobservedFailures += weightedParts * Math.Max(0, fails - failsAtSeenAge);
                }
            }
        }

        return allFailures > 0 ? Math.Min(1, unobservedFailures / allFailures) : 0;
    }

    private static Dictionary<PartKind, long> CountParts(FleetState fleet, double days)
    {
        var ages = new AgeBuckets(fleet.Vehicles, Resolution.Standard.AgeBuckets);
        var counts = new Dictionary<PartKind, long>();
        foreach (var vehicles in FleetBuckets.Of(fleet.Vehicles, fleet.Usage, days, ages, UsageBits))
        {
            foreach (var bucket in vehicles.AgeBuckets)
            {
                var part = new PartKind(ages.Ages[bucket], vehicles.Usage);
                counts[part] = counts.GetValueOrDefault(part) + vehicles.Count;
            }
        }

        return counts;
    }

    /// <summary>Parts of one age, with one distribution of usage ahead of them.</summary>
    private readonly record struct PartKind(double Age, UsageRule Usage);
}
