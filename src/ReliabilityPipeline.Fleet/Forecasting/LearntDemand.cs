using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Causes;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Learning.Pace;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Distributions;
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

    public PastPerformance? Past { get; init; }

    private IReadOnlyList<string> Warnings { get; init; } = [];

    private PastPace? Pace { get; init; }

    /// <summary>The hazard, with whatever layers the data support, weighed against recent demand.</summary>
    public static LearntDemand Of(ComponentHistory source, FittedModels knowledge, CancellationToken cancellation)
    {
        var life = knowledge.Life!;
        var prior = (knowledge.Priors ?? CataloguePriors.Of(source.Fleet)).For(source.Component.Group);
        var random = new SeededRandom(knowledge.Seed).Fork(source.Component.Component);
        var history = DemandHistory.Of(source);
        var today = new DemandAsOf(history, history.Periods.Count, prior);

        // Lifetime records have no vehicle or date, so where they hold most of the evidence no layer can use it.
        var records = source
            .Fleet.RecordsOf<LifetimeRecord>(source.Component.Component)
            .Select(LifetimeRecords.ToLifetime);
        var recordedFailures = records.Where(row => !row.IsSurvivor).Sum(row => row.Count);
        var hasLayers = today.Failures >= FewFailures.Limit && today.Failures >= recordedFailures;
        var hazard = hasLayers
            ? ByLayers(prior, today, life, source.ForSelection, random, cancellation)
            : ByAge(source, today, life, random);

        // Nor is the fleet's own past then any test of the forecast.
        if (recordedFailures > today.Failures)
        {
            return hazard;
        }

        DemandLimits.CheckSwapAge(hazard.Fleet, history.HorizonDays);
        var past = PastPerformance.Of(source, prior, random.Fork("past"), knowledge.Past, cancellation);
        var learnt = hazard with { Pace = PastPace.Of(history), Past = past };
        if (!hasLayers)
        {
            // A handful of failures has no recent rate apart from its overall one.
            return learnt;
        }

        var recent = today.AgainstRecentDemand(
            learnt.Model,
            learnt.Fleet.InsideCover(),
            random.Fork("recent"),
            cancellation
        );
        var model = recent?.Blend(past.WeightOfRecentDemand) ?? learnt.Model;
        return learnt with { Model = model };
    }

    /// <summary>Failures follow the given model alone; the other causes of demand are still learnt.</summary>
    /// <param name="hasTrueAges">False where the fleet's ages stand for wear.</param>
    /// <returns>Null if nothing but single failures take spares, so that the model says it all.</returns>
    public static LearntDemand? Given(
        ComponentHistory source,
        ModelEnsemble life,
        FleetState fleet,
        bool hasTrueAges,
        long seed
    )
    {
        var history = DemandHistory.Of(source);
        var today = new DemandAsOf(history, history.Periods.Count, PartPrior.Default);
        if (today.IsOnlySingleFailures && source.Component.Coverage is null)
        {
            return null;
        }

        var random = new SeededRandom(seed).Fork(source.Component.Component);
        return new LearntDemand(today.Complete(FailureDraws.OfLifeModel(life, today), hasTrueAges, random), fleet);
    }

    /// <summary>Reasons to doubt a level.</summary>
    public IEnumerable<string> Doubts(int stockLevel, FleetState fleet, ForecastOptions options) =>
        [.. Warnings, .. Pace?.Doubts(stockLevel, fleet.PartUsage(options.Horizon), options.AwaitingSpare) ?? []];

    /// <summary>For a scenario that puts a policy of its own in place of the fleet's habit.</summary>
    public LearntDemand WithoutLearntSwaps() => this with { Model = Model with { Swaps = null } };

    private static LearntDemand ByAge(
        ComponentHistory source,
        DemandAsOf today,
        ModelEnsemble life,
        SeededRandom random
    )
    {
        var draws = FailureDraws.OfLifeModel(life, today);

        // Settings that rule the Weibull out, a maximum life and lifetime records all know more than a prior does.
        var hasOnlyWatchedLives =
            today.Lives.Count > 0 && !source.Fleet.RecordsOf<LifetimeRecord>(source.Component.Component).Any();
        var mayBorrow = hasOnlyWatchedLives && life.Draws.All(draw => draw.Model is Weibull);
        if (today.Failures < FewFailures.Limit && (mayBorrow || today.Sets.IsNotable))
        {
            draws = FailureDraws.OfFewFailures(today);
        }
        else if (source.Lifetimes.Failures < FewFailures.Limit)
        {
            draws = FailureDraws.OfLifeModel(LevelledHazard.Past(life), today);
        }

        return new LearntDemand(today.Complete(draws, hasTrueAges: true, random), FleetState.Of(source));
    }

    private static LearntDemand ByLayers(
        PartPrior prior,
        DemandAsOf today,
        ModelEnsemble life,
        ComponentHistory selectedOn,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        var history = today.History;
        var layout = new HazardLayout(ExposureTable.Of(history), history.Periods.Count, prior);
        var layers = new LayeredHazard(
            layout,
            ComingMonths,
            claimsMayBeLate: history.Source.Delay is null,
            cancellation
        );

        var draws = FailureDraws.OfLayers(layers, life, selectedOn, today, random.Fork("layers"));
        var model = today.Complete(draws, hasTrueAges: true, random) with { UsualRisks = layers.Usual.Risks };

        var vehicles = VehicleEffects.Learn(layers);
        var fleet = new FittedRisks(layers, vehicles);
        var effects = new HazardEffects(layers, vehicles, fleet);
        return new LearntDemand(model, fleet.State) { Effects = effects.Found(), Warnings = [.. effects.Warnings()] };
    }
}
