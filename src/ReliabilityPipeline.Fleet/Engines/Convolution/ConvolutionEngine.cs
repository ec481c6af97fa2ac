using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Engines.Convolution;

/// <summary>The demand of some of the fleet's vehicles (all, if null) over some days.</summary>
internal sealed record DemandQuery(double Days, IReadOnlyList<VehicleGroup>? Vehicles = null);

/// <summary>
/// The demand distribution without simulation: renewal counts by convolution, mixed over each vehicle's usage, summed
/// over the fleet by FFT, and mixed over the model's draws. Each draw applies to the whole fleet at once.
/// </summary>
/// <remarks>
/// Life models and a fleet state enter, and a distribution leaves.
/// </remarks>
internal static class ConvolutionEngine
{
    /// <summary>Work grows with the queries, so more than this many are answered at a lower resolution.</summary>
    private const int FewQueries = 8;

    /// <summary>A part that is replaced more often than this has a count that its present age hardly affects.</summary>
    private const int ManyRenewals = 30;

    /// <summary>The demand of the whole fleet over some days.</summary>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public static DemandDistribution Demand(
        ModelEnsemble model,
        FleetState fleet,
        double days,
        CancellationToken cancellation = default
    ) => Demand(model, fleet, [new DemandQuery(days)], cancellation)[0];

    /// <summary>One distribution for each query, in order. Several queries share their convolutions.</summary>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public static DemandDistribution[] Demand(
        ModelEnsemble model,
        FleetState fleet,
        IReadOnlyList<DemandQuery> queries,
        CancellationToken cancellation = default
    ) => Demand(model, fleet, queries, ChooseResolution(model, queries.Count), cancellation);

    /// <summary>Right to about a percent, for a figure that only stands beside the forecast.</summary>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public static DemandDistribution Roughly(
        ModelEnsemble model,
        FleetState fleet,
        double days,
        CancellationToken cancellation
    ) => Demand(model, fleet, [new DemandQuery(days)], Resolution.Standard, cancellation)[0];

    private static DemandDistribution[] Demand(
        ModelEnsemble model,
        FleetState fleet,
        IReadOnlyList<DemandQuery> queries,
        Resolution wanted,
        CancellationToken cancellation
    )
    {
        var longestDays = queries.Max(query => query.Days);
        var renewals = DemandLimits.Check(model.PlugIn, fleet, longestDays);
        var forgetsAges = renewals > ManyRenewals && !fleet.KeepsAgeAtFailure;
        var resolution = forgetsAges ? wanted.ForShortLives() : wanted;

        // The buckets do not depend on the model, so all draws share them.
        var ages = new AgeBuckets(fleet.Vehicles, resolution.AgeBuckets);
        var kindsByQuery = queries.Select(query => KindsOfVehicle(query, fleet, ages, resolution)).ToArray();
        var mostUsage = MostUsage(kindsByQuery);

        DemandDistribution[] AnswerQueries(int draw)
        {
            var parts = new PartDemand(model.Draws[draw].Model, fleet, ages.Ages, mostUsage, resolution);
            var answers = new DemandDistribution[kindsByQuery.Length];
            double counts = 0;

            // The last query is the widest in an outlook, so one that is too large is soon refused.
            for (var query = answers.Length - 1; query >= 0; query--)
            {
                answers[query] = SumOverVehicles(kindsByQuery[query], parts, cancellation);
                counts += answers[query].Probabilities.Length;
                DemandLimits.CheckCounts(held: counts * model.Draws.Count);
            }

            return answers;
        }

        var answersByDraw = Workers.Map(model.Draws.Count, AnswerQueries, cancellation);

        double CountsOfMixture(int query) =>
            answersByDraw.Max(answers => answers[query].Last) - answersByDraw.Min(answers => answers[query].First);
        var spans = Enumerable.Range(0, queries.Count).Select(CountsOfMixture).ToList();
        DemandLimits.CheckCounts(held: spans.Sum(), widest: spans.Max());

        var demands = new DemandDistribution[queries.Count];
        for (var query = 0; query < demands.Length; query++)
        {
            demands[query] = MixOverDraws(model.Draws, answersByDraw, query);
        }

        return demands;
    }

    private static Resolution ChooseResolution(ModelEnsemble model, int queryCount)
    {
        // A wear model takes an integral for every evaluation, which is too slow for the fine grid.
        var isOneCheapModel = model.IsCertain && model.PlugIn is not WornPartLife;
        var hasManyQueries = queryCount > FewQueries;
        return (isOneCheapModel, hasManyQueries) switch
        {
            (true, false) => Resolution.Fine,
            (false, true) => Resolution.Coarse,
            _ => Resolution.Standard,
        };
    }

    private static VehicleKind[] KindsOfVehicle(
        DemandQuery query,
        FleetState fleet,
        AgeBuckets ages,
        Resolution resolution
    )
    {
        var vehicles = query.Vehicles ?? fleet.Vehicles;
        var kinds = FleetBuckets.Of(vehicles, fleet.Usage, query.Days, ages, resolution.UsageBits);
        if (!fleet.ReplacesAtAnAge)
        {
            return kinds;
        }

        // Replacement at an age makes the count rise in steps of usage, which a few nodes would straddle by luck.
        return Array.ConvertAll(kinds, kind => kind with { Usage = kind.Usage.Smoothed() });
    }

    /// <summary>The highest usage that any query asks about, which the renewal grids must span.</summary>
    private static double MostUsage(VehicleKind[][] kindsByQuery)
    {
        var allKinds = kindsByQuery.SelectMany(kinds => kinds);
        var highestNodes = allKinds.Select(kind => kind.Usage.Nodes[^1]);
        return highestNodes.DefaultIfEmpty().Max();
    }

    /// <summary>Under one draw of the model, vehicles are independent.</summary>
    private static DemandDistribution SumOverVehicles(
        VehicleKind[] kinds,
        PartDemand parts,
        CancellationToken cancellation
    )
    {
        var terms = new (DemandDistribution Demand, long Copies)[kinds.Length];
        for (var i = 0; i < kinds.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            terms[i] = (MixOverUsage(kinds[i], parts), kinds[i].Count);
        }

        return IndependentSum.Of(terms);
    }

    /// <summary>One vehicle's demand. Its parts share its usage, so they are summed before usage is mixed.</summary>
    private static DemandDistribution MixOverUsage(VehicleKind kind, PartDemand parts)
    {
        var usage = kind.Usage;
        var byUsage = new WeightedDemand[usage.Nodes.Length];
        for (var node = 0; node < byUsage.Length; node++)
        {
            var demand = SumOverParts(kind.AgeBuckets, usage.Nodes[node], parts);
            byUsage[node] = new WeightedDemand(demand, usage.Weights[node]);
        }

        return DemandDistribution.Mixture(byUsage);
    }

    /// <summary>One vehicle's demand, given its usage.</summary>
    private static DemandDistribution SumOverParts(int[] ageBuckets, double usage, PartDemand parts)
    {
        var onePart = parts.For(ageBuckets[0], usage);
        var total = onePart;
        for (var i = 1; i < ageBuckets.Length; i++)
        {
            // The buckets are sorted, so parts of one age are neighbours and share their distribution.
            if (ageBuckets[i] != ageBuckets[i - 1])
            {
                onePart = parts.For(ageBuckets[i], usage);
            }

            total = total.Plus(onePart);
        }

        return total;
    }

    private static DemandDistribution MixOverDraws(
        IReadOnlyList<WeightedModel> draws,
        DemandDistribution[][] answersByDraw,
        int query
    )
    {
        var byDraw = new WeightedDemand[draws.Count];
        for (var draw = 0; draw < byDraw.Length; draw++)
        {
            byDraw[draw] = new WeightedDemand(answersByDraw[draw][query], draws[draw].Weight);
        }

        return DemandDistribution.Mixture(byDraw);
    }
}
