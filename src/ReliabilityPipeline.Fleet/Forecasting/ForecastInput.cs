using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>What the forecast of a fleet's vehicles starts from.</summary>
/// <param name="Model">The life model.</param>
/// <param name="Demand">Null where the life model says it all.</param>
internal sealed record ForecastInput(ModelEnsemble Model, FleetState Fleet, LearntDemand? Demand = null)
{
    public IDemandEngine Engine(ForecastOptions options, CancellationToken cancellation)
    {
        DemandLimits.CheckSwapAge(Fleet, options.Horizon);
        return Demand is null
            ? new ConvolutionDemand(Model, Fleet, options, cancellation)
            : new MomentDemand(Demand.Model, Fleet, options, cancellation) { BadRanges = Demand.BadRanges };
    }
}
