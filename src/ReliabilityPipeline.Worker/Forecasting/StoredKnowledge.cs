using System.Diagnostics.CodeAnalysis;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Refitting;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>A past performance as it is kept between forecasts.</summary>
/// <param name="Settings">The fingerprint of the settings under which it was worked out.</param>
internal sealed record TrackWorkings(string Settings, PastPerformance Past);

/// <summary>What is known of a component before its forecast.</summary>
/// <param name="Results">The newest stored result of each kind.</param>
/// <param name="Knowledge">The part that a stock plan is computed from.</param>
internal sealed record StoredKnowledge(
    IReadOnlyDictionary<string, StoredResult> Results,
    ModelDocument? Model,
    Knowledge Knowledge
)
{
    public WearWorkings? Wear { get; init; }

    public int? WearVersion { get; init; }

    public DriftWorkings? Drift { get; init; }

    public int? DriftVersion { get; init; }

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
