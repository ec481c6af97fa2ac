using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>How much of a forecast rests on ages never observed, judged by the first failure of each part now fitted.</summary>
internal static class UnobservedShare
{
    public static double Of(ModelEnsemble model, FleetState fleet, double days)
    {
        if (double.IsInfinity(model.OldestAgeSeen))
        {
            return 0;
        }

        var ages = new AgeBuckets(fleet.Vehicles, Resolution.Standard.AgeBuckets);
        var parts = FleetBuckets
            .Of(fleet.Vehicles, fleet.Usage, days, ages, usageBits: 1)
            .SelectMany(kind =>
                kind.AgeBuckets.Select(bucket => (Key: (Age: ages.Ages[bucket], kind.Usage), kind.Count))
            )
            .AggregateBy(part => part.Key, 0L, (sum, part) => sum + part.Count)
            .ToList();
        double all = 0,
            beyond = 0;
        foreach (var (life, weight) in model.Thinned(16).Draws)
        {
            foreach (var ((age, usage), count) in parts)
            {
                var remaining = life.After(age);
                var byEdge = remaining.Cdf(Math.Max(0, model.OldestAgeSeen - age));
                for (var node = 0; node < usage.Nodes.Length; node++)
                {
                    var byEnd = remaining.Cdf(Math.Max(0, Math.Min(usage.Nodes[node], fleet.ReplaceAtAge - age)));
                    all += weight * count * usage.Weights[node] * byEnd;
                    beyond += weight * count * usage.Weights[node] * Math.Max(0, byEnd - byEdge);
                }
            }
        }

        return all > 0 ? Math.Min(1, beyond / all) : 0;
    }
}
