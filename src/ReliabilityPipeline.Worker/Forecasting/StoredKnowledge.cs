using System.Diagnostics.CodeAnalysis;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Refitting;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>What the refit, wear and drift stages last stored about a component.</summary>
internal sealed record StoredKnowledge(
    ModelDocument? Model,
    ModelEnsemble? Ensemble,
    WearWorkings? Wear,
    int? WearVersion,
    DriftWorkings? Drift,
    int? DriftVersion
)
{
    /// <summary>The part that a stock plan is computed from.</summary>
    public Knowledge Knowledge => new(Ensemble, Drift?.Recent, Wear?.Predictor);

    /// <summary>Whether a wear model takes the place of the life model in the forecast.</summary>
    public bool ForecastsByWear => Wear?.Predictor is not null;

    /// <summary>Whether there is no model yet, or only one on another scale, which is about to be replaced.</summary>
    [MemberNotNullWhen(false, nameof(Model))]
    public bool AwaitsRefitFor(ComponentHistory? history)
    {
        if (Model is null)
        {
            return true;
        }

        return history is not null && Model.Scale != history.Component.Scale;
    }
}
