using System.Diagnostics.CodeAnalysis;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Refitting;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>A past performance as it is kept between forecasts.</summary>
/// <param name="Settings">The fingerprint of the settings under which it was worked out.</param>
internal sealed record TrackWorkings(string Settings, PastPerformance Past);

/// <summary>What is known of a component before its forecast.</summary>
/// <param name="Results">The newest stored result of each kind.</param>
/// <param name="Knowledge">The part that a stock plan is computed from.</param>
internal sealed record StoredModels(
    IReadOnlyDictionary<string, StoredResult> Results,
    ModelDocument? Model,
    FittedModels Knowledge
)
{
    public WearWorkings? Wear { get; init; }

    public int? WearVersion { get; init; }

    public DriftWorkings? Drift { get; init; }

    public int? DriftVersion { get; init; }

    /// <summary>Whether a survey has learnt the catalogue's priors.</summary>
    public bool HasPriors { get; init; }

    /// <summary>
    /// False in a new store, after an upgrade and after a change of settings, until the survey and the refit have run.
    /// A forecast before then would publish a level, and clear alerts, only to take that back a moment later.
    /// </summary>
    /// <param name="settings">The fingerprint of the settings in force.</param>
    public bool IsCurrentUnder(string settings) => HasPriors && Fingerprint.Of(Model?.Lineage?.Settings) == settings;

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
