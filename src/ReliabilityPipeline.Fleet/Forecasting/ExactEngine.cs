using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The demand of some of the fleet's vehicles (all, if null) over some days.</summary>
public sealed record DemandQuery(double Days, IReadOnlyList<VehicleGroup>? Vehicles = null);

/// <summary>
/// The demand distribution without simulation: renewal counts by convolution, mixed over each vehicle's usage, summed
/// over the fleet by FFT, and mixed over the model's draws. Each draw applies to the whole fleet at once.
/// </summary>
public static class ExactEngine
{
    public const int MaxRenewals = 1000;
    public const double MaxDemand = 5e7;

    public static DemandDistribution Demand(
        ModelEnsemble model,
        FleetState fleet,
        double days,
        CancellationToken cancellation = default
    ) => Demand(model, fleet, [new DemandQuery(days)], cancellation)[0];

    /// <summary>Several queries share their convolutions.</summary>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public static DemandDistribution[] Demand(
        ModelEnsemble model,
        FleetState fleet,
        IReadOnlyList<DemandQuery> queries,
        CancellationToken cancellation = default
    )
    {
        var renewals = CheckSize(model.PlugIn, fleet, queries.Max(query => query.Days));

        // A wear model takes an integral for every evaluation, which is too slow for the fine grid.
        var resolution = (model is { IsCertain: true, PlugIn: not Wear.WornPartLife }, queries.Count > 8) switch
        {
            (true, false) => Resolution.Fine,
            (false, true) => Resolution.Coarse,
            _ => Resolution.Standard,
        };
        if (renewals > 30)
        {
            resolution = resolution with
            {
                AgeBuckets = Resolution.Coarse.AgeBuckets,
                UsageBits = Math.Min(3, resolution.UsageBits),
            };
        }

        var ages = new AgeBuckets(fleet.Vehicles, resolution.AgeBuckets);
        VehicleKind[][] kinds =
        [
            .. queries.Select(query =>
                FleetBuckets.Of(query.Vehicles ?? fleet.Vehicles, fleet.Usage, query.Days, ages, resolution.UsageBits)
            ),
        ];
        if (double.IsFinite(fleet.ReplaceAtAge))
        {
            kinds = Array.ConvertAll(kinds, list =>
                Array.ConvertAll(list, kind => kind with { Usage = kind.Usage.Smoothed() })
            );
        }

        var mostUsage = kinds.SelectMany(list => list).Select(kind => kind.Usage.Nodes[^1]).DefaultIfEmpty().Max();
        var byDraw = Workers.Map(
            model.Draws.Count,
            draw =>
            {
                var parts = new PartDemand(model.Draws[draw].Model, fleet, ages.Ages, mostUsage, resolution);
                return Array.ConvertAll(kinds, list => IndependentSum.Of(Array.ConvertAll(list, kind =>
                        {
                            cancellation.ThrowIfCancellationRequested();
                            return (OneVehicle(kind, parts), kind.Count);
                        })));
            },
            cancellation
        );
        return
        [
            .. queries.Select(
                (_, query) =>
                    DemandDistribution.Mixture([.. model.Draws.Select((draw, i) => (byDraw[i][query], draw.Weight))])
            ),
        ];
    }

    /// <summary>Refuses a hopeless problem before any work is done, and returns about how often the busiest part is replaced.</summary>
    internal static double CheckSize(LifeDistribution model, FleetState fleet, double days)
    {
        double mostUsage = 0,
            partUsage = 0;
        var (last, meanAtLevelOne) = ((Profile: -1, Days: 0.0), 0.0);
        foreach (var group in fleet.Vehicles)
        {
            if ((group.Use.Profile, group.DaysInService(days)) is var key && key != last)
            {
                (last, meanAtLevelOne) = (key, fleet.Usage.Mean(key.Profile, key.Item2));
            }

            mostUsage = double.MaxNative(mostUsage, group.Use.Level * meanAtLevelOne);
            partUsage += group.Count * (double)group.Ages.Length * group.Use.Level * meanAtLevelOne;
        }

        if (!fleet.Renews || mostUsage == 0)
        {
            return 1;
        }

        var cap = Math.Min(mostUsage, fleet.ReplaceAtAge);
        var meanLife = Enumerable.Range(0, 32).Average(i => Math.Min(cap, model.Quantile((i + 0.5) / 32)));
        var (renewals, limit) = (mostUsage / meanLife, PartDemand.IsPoisson(model, fleet) ? 1e6 : MaxRenewals);
        InvalidInputException.ThrowUnless(
            renewals <= limit,
            $"a part would be replaced about {renewals:0.0e+0} times within the horizon, above the limit of {limit} renewals; check the units of life and usage"
        );
        InvalidInputException.ThrowUnless(
            renewals < 2 || partUsage / meanLife <= 2 * MaxDemand,
            $"the fleet would need about {partUsage / meanLife:0.0e+0} renewals, above the limit of {MaxDemand:0e+0}; check the counts and the units of life and usage"
        );
        return renewals;
    }

    private static DemandDistribution OneVehicle(VehicleKind kind, PartDemand parts)
    {
        var byUsage = new (DemandDistribution, double)[kind.Usage.Nodes.Length];
        for (var node = 0; node < byUsage.Length; node++)
        {
            DemandDistribution part = parts.For(kind.AgeBuckets[0], kind.Usage.Nodes[node]),
                total = part;
            for (var i = 1; i < kind.AgeBuckets.Length; i++)
            {
                if (kind.AgeBuckets[i] != kind.AgeBuckets[i - 1])
                {
                    part = parts.For(kind.AgeBuckets[i], kind.Usage.Nodes[node]);
                }

                total = total.Plus(part);
            }

            byUsage[node] = (total, kind.Usage.Weights[node]);
        }

        return DemandDistribution.Mixture(byUsage);
    }
}
