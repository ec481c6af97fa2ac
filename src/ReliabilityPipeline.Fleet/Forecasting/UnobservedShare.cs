using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>How much of a forecast rests on ages never observed, judged by the first failure of each part now fitted.</summary>
internal static class UnobservedShare
{
    public static double Of(ModelEnsemble model, FleetState fleet, double days)
    {
        if (double.IsInfinity(model.OldestAgeSeen)) return 0;
        var ages = new AgeBuckets(fleet.Vehicles, Resolution.Standard.AgeBuckets);
        var parts = FleetBuckets.Of(fleet.Vehicles, fleet.Usage, days, ages, usageBits: 1)
            .SelectMany(kind => kind.AgeBuckets.Select(bucket => (Key: (Age: ages.Ages[bucket], kind.Usage), kind.Count))).AggregateBy(part => part.Key, 0L, (sum, part) => sum + part.Count).ToList();
        double all = 0, beyond = 0;
        foreach (var (life, weight) in model.Thinned(16).Draws)
        {
            foreach (var ((age, usage), count) in parts)
            {
                double atAge = life.LogSurvival(age), atEdge = life.LogSurvival(Math.Max(age, model.OldestAgeSeen));
                for (var node = 0; node < usage.Nodes.Length && double.IsFinite(atAge); node++)
                {
                    var atEnd = life.LogSurvival(Math.Max(age, Math.Min(age + usage.Nodes[node], fleet.ReplaceAtAge)));
                    all -= weight * count * usage.Weights[node] * LogMath.Expm1(atEnd - atAge);
                    if (atEnd < atEdge) beyond += weight * count * usage.Weights[node] * Math.Exp(LogMath.Subtract(atEdge, atEnd) - atAge);
                }
            }
        }

        return all > 0 ? Math.Min(1, beyond / all) : 0;
    }
}
