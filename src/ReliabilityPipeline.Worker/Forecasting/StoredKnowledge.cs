using System.Diagnostics.CodeAnalysis;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Refitting;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>What the refit, wear and drift stages last stored about a component.</summary>
/// <param name="Knowledge">The part that a stock plan is computed from.</param>
internal sealed record StoredKnowledge(
    ModelDocument? Model,
    Knowledge Knowledge,
    WearWorkings? Wear,
    int? WearVersion,
    DriftWorkings? Drift,
    int? DriftVersion
)
{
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
