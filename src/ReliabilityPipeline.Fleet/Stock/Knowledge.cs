using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Wear;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Stock;

internal sealed record ForecastBasis(ModelEnsemble Model, FleetState Fleet, IReadOnlyList<string> Remarks);

/// <summary>What the earlier stages have learnt about a component.</summary>
/// <param name="Recent">Set while the failure rate has changed.</param>
/// <param name="Wear">Set when the component has thresholds and enough measurements.</param>
public sealed record Knowledge(ModelEnsemble? Life, RecentExperience? Recent = null, WearPredictor? Wear = null)
{
    /// <summary>Measured wear comes first, as it already shows any change of rate.</summary>
    internal ForecastBasis Basis(ComponentHistory history)
    {
        if (Wear is not null)
        {
            return new WearForecast(history, Wear).Basis();
        }

        if (Recent is null)
        {
            return new ForecastBasis(Life!, FleetState.Of(history), []);
        }

        return new ForecastBasis(
            Recent.Adjust(Life!),
            FleetState.Of(history),
            [
                $"The forecast uses the changed failure rate seen since {Recent.Since:yyyy-MM-dd}, "
                    + $"{Recent.Failures / Recent.Expected(Life!.PlugIn):0.0#} times "
                    + "that of the model fitted to the whole history.",
            ]
        );
    }
}
