using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Causes;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Learning.Pace;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Methods;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>Everything that a component's records say about the spares that its fleet will take.</summary>
/// <param name="Fleet">With the traits that the model's draws refer to.</param>
internal sealed record LearntDemand(DemandModel Model, FleetState Fleet)
{
    /// <summary>Four years, after which the draws' seasons and spells repeat.</summary>
    private const int ComingMonths = 48;

    public IReadOnlyList<HazardEffect> Effects { get; init; } = [];

    public IReadOnlyList<DefectiveRange> BadRanges { get; private init; } = [];

    public PastPerformance? Past { get; init; }

    private PastPace? Pace { get; init; }

    /// <summary>Null where the settings or the records name a life model, which is then followed.</summary>
    private PaceOdds? Odds { get; init; }

    /// <summary>The hazard by the chosen method, weighed against recent demand where that has a say.</summary>
    /// <param name="earlier">That of an earlier forecast, which saves replaying the past if it still holds.</param>
    public static LearntDemand Of(
        ComponentHistory source,
        MethodChoice methods,
        ModelEnsemble life,
        PartPrior prior,
        PastPerformance? earlier,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        // The replay has a large history of its own, which is let go before today's are built.
        var past = methods.ReplaysPast ? Replay(source, prior, earlier, random.Fork("past"), cancellation) : null;

        var history = DemandHistory.Of(source);
        var today = new DemandAsOf(history, history.Periods.Count, prior);
        var hazard =
            methods.Leading == LeadingMethod.LayeredHazard
                ? ByLayers(today, life, source.ForSelection, random, cancellation)
                : ByAge(source, methods.Leading, today, life, random);
        if (past is null)
        {
            return hazard;
        }

        var learnt = hazard with { Pace = PastPace.Of(history), Past = past };
        if (hazard.Odds is not { Say: > 0 } odds)
        {
            return learnt;
        }

        var recent = today.AgainstRecentDemand(learnt.Model, learnt.Fleet.InsideCover(), cancellation);
        return learnt with { Model = recent?.Blend(odds.Weight(past.LeadOfPace)) ?? learnt.Model };
    }

    /// <summary>Failures follow the given model alone; the other causes of demand are still learnt.</summary>
    /// <param name="hasTrueAges">False where the fleet's ages stand for wear.</param>
    /// <returns>Null if nothing but single failures take spares, so that the model says it all.</returns>
    public static LearntDemand? Given(
        ComponentHistory source,
        ModelEnsemble life,
        FleetState fleet,
        bool hasTrueAges,
        SeededRandom random
    )
    {
        var history = DemandHistory.Of(source);
        var today = new DemandAsOf(history, history.Periods.Count, PartPrior.Default);
        if (source.Vehicles == 0 || (today.IsOnlySingleFailures && !fleet.HasLimitedCover && !fleet.HasUnseenUsage))
        {
            return null;
        }

        return new LearntDemand(today.Complete(FailureDraws.OfLifeModel(life, today), hasTrueAges, random), fleet);
    }

    /// <summary>Reasons to doubt a level.</summary>
    public IEnumerable<string> Doubts(int stockLevel, FleetState fleet, ForecastOptions options) =>
        Pace?.Doubts(stockLevel, fleet.PartUsage(options.Horizon), options.AwaitingSpare) ?? [];

    /// <summary>For a scenario that puts a policy of its own in place of the fleet's habit.</summary>
    public LearntDemand WithoutLearntSwaps() => this with { Model = Model with { Swaps = null } };

    private static PastPerformance Replay(
        ComponentHistory source,
        PartPrior prior,
        PastPerformance? earlier,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        if (source.Component is { ReplaceAtAge: not null } swapped)
        {
            DemandLimits.CheckSwapAge(FleetState.Of(source), swapped.LeadTimeDays + swapped.ReviewDays);
        }

        return PastPerformance.Of(source, prior, random, earlier, cancellation);
    }

    private static LearntDemand ByAge(
        ComponentHistory source,
        LeadingMethod method,
        DemandAsOf today,
        ModelEnsemble life,
        SeededRandom random
    )
    {
        var draws = method switch
        {
            LeadingMethod.CataloguePrior => FailureDraws.OfFewFailures(today),
            LeadingMethod.LevelledLifeModels => FailureDraws.OfLifeModel(LevelledHazard.Past(life), today),
            _ => FailureDraws.OfLifeModel(life, today),
        };
        return new LearntDemand(today.Complete(draws, hasTrueAges: true, random), FleetState.Of(source))
        {
            Odds = method == LeadingMethod.CataloguePrior ? PaceOdds.Of(today, layers: null) : null,
        };
    }

    private static LearntDemand ByLayers(
        DemandAsOf today,
        ModelEnsemble life,
        ComponentHistory selectedOn,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        var history = today.History;
        var layout = new HazardLayout(ExposureTable.Of(history), history.Periods.Count, today.Prior);
        var layers = new LayeredHazard(layout, ComingMonths, cancellation);

        var draws = FailureDraws.OfLayers(layers, life, selectedOn, today, random.Fork("layers"));
        var model = today.Complete(FailureDraws.HandedOver(draws, today), hasTrueAges: true, random) with
        {
            UsualRisks = layers.Usual.Risks,
        };

        var vehicles = VehicleEffects.Learn(layers);
        var fleet = new FittedRisks(layers, vehicles);
        var effects = new HazardEffects(layers, vehicles, fleet);
        return new LearntDemand(model, fleet.State)
        {
            Effects = effects.Found(),
            BadRanges = [.. DefectiveRange.AllOf(history.Source, layers.Usual.Risks)],
            Odds = PaceOdds.Of(today, layers),
        };
    }
}
