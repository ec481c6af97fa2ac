using System.Diagnostics.CodeAnalysis;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Learning.Wear;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Refitting;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>A past performance as it is kept between forecasts.</summary>
/// <param name="Settings">The fingerprint of the settings under which it was worked out.</param>
internal sealed record TrackState(string Settings, PastPerformance Past);

/// <summary>What is stored beside a wear report, so that the same measurements need no new fit.</summary>
internal sealed record WearState(string Input, WearPredictor? Predictor, string? Obstacle);

/// <summary>What the store holds of a component before its forecast.</summary>
/// <param name="Results">The newest stored result of each kind.</param>
/// <param name="Life">Null until the component's first refit.</param>
/// <param name="Priors">Null until the first survey.</param>
internal sealed record StoredModels(
    IReadOnlyDictionary<string, StoredResult> Results,
    StoredModel? Life,
    CataloguePriors? Priors
)
{
    public ModelDocument? Model => Life?.Document;

    public FittedWear? Wear { get; init; }

    public PastPerformance? Past { get; init; }

    /// <summary>Null until the store has had an aim.</summary>
    public AimAnswer? Aim { get; init; }

    public int? WearVersion { get; init; }

    public int? DriftVersion { get; init; }

    /// <summary>
    /// False in a new store, after an upgrade and after a change of settings, until the survey and the refit have run.
    /// A forecast before then would publish a level, and clear alerts, only to take that back a moment later.
    /// </summary>
    /// <param name="settings">The fingerprint of the settings in force.</param>
    public bool IsCurrentUnder(string settings) =>
        Priors is not null && Fingerprint.Of(Model?.Lineage?.Settings) == settings;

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

    /// <summary>A run that takes from the store whatever need not be worked out again.</summary>
    public ComponentRun RunOn(ComponentHistory history, RunSettings settings, CancellationToken cancellation)
    {
        var life = AwaitsRefitFor(history) ? null : Life;
        return new ComponentRun(history, settings, cancellation)
        {
            Selection = life is null ? null : new ModelSelection(life.Document, life.Ensemble),
            DataWarnings = life?.DataWarnings,
            Priors = Priors ?? CataloguePriors.None,
            EarlierWear = Wear,
            EarlierPast = Past,
            Aimed = Aim?.Levels,
        };
    }
}
