using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Learning.Wear;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>What a forecast starts from.</summary>
/// <param name="Model">The life model.</param>
/// <param name="Demand">Null where the life model says it all.</param>
internal sealed record ForecastInput(ModelEnsemble Model, FleetState Fleet, LearntDemand? Demand = null)
{
    public IDemandEngine Engine(ForecastOptions options, CancellationToken cancellation)
    {
        DemandLimits.CheckSwapAge(Fleet, options.Horizon);
        return Demand is null
            ? new ConvolutionDemand(Model, Fleet, options, cancellation)
            : new MomentDemand(Demand.Model, Fleet, options, cancellation);
    }
}

/// <summary>What the earlier stages have learnt about a component.</summary>
/// <param name="Wear">Set when the component has thresholds and enough measurements.</param>
public sealed record FittedModels(ModelEnsemble? Life, WearPredictor? Wear = null)
{
    /// <summary>The settings' seed, from which the forecast's own draws come.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// What the catalogue teaches. When null it is learnt from the fleet, which takes every component's history.
    /// </summary>
    public CataloguePriors? Priors { get; init; }

    /// <summary>That of an earlier forecast, which saves replaying the past if it still holds.</summary>
    public PastPerformance? Past { get; init; }

    /// <summary>
    /// A swap at a declared age and a minimal repair need true ages, and a forecast from wear has wear ages.
    /// </summary>
    public bool GoesByWear(ComponentHistory history) =>
        Wear is not null && history.Component.ReplaceAtAge is null && !history.IsRepairedMinimally;

    /// <summary>Measured wear comes first, as it already shows which parts are worse and when.</summary>
    internal ForecastInput Basis(ComponentHistory history, CancellationToken cancellation)
    {
        var isGiven = double.IsInfinity(Life!.OldestAgeSeen);
        if (isGiven || GoesByWear(history) || history.Vehicles == 0)
        {
            return BasisWithoutLayers(history);
        }

        var demand = LearntDemand.Of(history, this, cancellation);
        return new ForecastInput(Life, demand.Fleet, demand);
    }

    /// <summary>Failures follow the life or wear model alone. Swaps, sets and the like are still learnt.</summary>
    /// <param name="isCertain">Takes the best model as exact.</param>
    internal ForecastInput BasisWithoutLayers(ComponentHistory history, bool isCertain = false)
    {
        var goesByWear = GoesByWear(history);
        var (life, fleet) = goesByWear
            ? new WearForecast(history, Wear!).InWearAges()
            : (Life!, UnitsInField.Of(history) ?? FleetState.Of(history));
        var basis = new ForecastInput(life, fleet);
        var model = isCertain ? basis.Model with { Draws = [new WeightedModel(basis.Model.PlugIn, 1)] } : basis.Model;
        var demand = history.Vehicles == 0 ? null : LearntDemand.Given(history, model, basis.Fleet, !goesByWear, Seed);
        return new ForecastInput(model, basis.Fleet, demand);
    }
}
