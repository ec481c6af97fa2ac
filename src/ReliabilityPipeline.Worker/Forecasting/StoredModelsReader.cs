using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Learning.Wear;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Refitting;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>A component's newest life model: as the API serves it, and in the form that can be computed with.</summary>
/// <param name="DataWarnings">The document's warnings, less the fit's own.</param>
internal sealed record StoredModel(ModelDocument Document, ModelEnsemble? Ensemble, IReadOnlyList<string> DataWarnings);

/// <summary>Loads what the earlier stages stored about a component.</summary>
public sealed class StoredModelsReader(Store store, FleetReader reader, PipelineOptions options)
{
    private static readonly NewestResults OwnResults = new(
        ResultKinds.Model,
        ResultKinds.Wear,
        ResultKinds.Drift,
        ResultKinds.Track,
        ResultKinds.Forecast,
        ResultKinds.Aimed
    );

    /// <summary>Runs a scenario against the stored fleet, and stores nothing. Null for an unknown component.</summary>
    public async Task<ForecastDocument?> WhatIfAsync(
        string component,
        Scenario scenario,
        CancellationToken cancellation
    )
    {
        var source = await reader.LatestAsync(cancellation);
        if (source.Fleet.PooledHistory(component) is not { } history)
        {
            return null;
        }

        var known = await ReadAsync(component, cancellation);
        var hasModel = scenario.Model is not null || !known.AwaitsRefitFor(history);
        InvalidInputException.ThrowUnless(hasModel, "the component's model is still being fitted; try again shortly");

        // The aim's levels are for the forecast as it stands, and say nothing of another.
        var run = (known with { Aim = null }).RunOn(history, options.RunSettings(), cancellation);
        var advice = ScenarioRunner.Run(scenario, run, cancellation);

        var lineage = new Lineage(source.Batch, options.ResultSettings());
        var document = ForecastDocument.Of(advice, history, known, lineage);
        return document is null ? null : document with { Inputs = ScenarioWords.Of(scenario, history.Component.Scale) };
    }

    /// <summary>What the component's last forecast asked of the aim, if it is waiting for the answer.</summary>
    internal async Task<string?> AwaitedQuestionAsync(string component, CancellationToken cancellation)
    {
        var result = await store.ResultAsync(ResultKinds.Position, component, cancellation);
        return result?.Fingerprint == AimAnswer.Awaited
            ? AimAnswer.QuestionOf(ResultVersions.StateOf<PartPosition>(result))
            : null;
    }

    /// <summary>Null until the component's first refit.</summary>
    internal async Task<StoredModel?> ModelAsync(string component, CancellationToken cancellation)
    {
        var result = await store.ResultAsync(ResultKinds.Model, component, cancellation);
        return ModelIn(result);
    }

    internal async Task<StoredModels> ReadAsync(string component, CancellationToken cancellation)
    {
        var results = await OwnResults.ReadAsync(store, component, cancellation);
        var priors = await store.ResultAsync(ResultKinds.Priors, Stages.Everything, cancellation);

        var model = ModelIn(results.GetValueOrDefault(ResultKinds.Model));
        var wear = results.GetValueOrDefault(ResultKinds.Wear);
        var track = ResultVersions.StateOf<TrackState>(results.GetValueOrDefault(ResultKinds.Track));

        return new StoredModels(results, model, ResultVersions.StateOf<CataloguePriors>(priors))
        {
            Wear = WearIn(wear),
            Aim = ResultVersions.StateOf<AimAnswer>(results.GetValueOrDefault(ResultKinds.Aimed)),
            Past = track?.Settings == Fingerprint.Of(options.ResultSettings()) ? track.Past : null,
            WearVersion = wear?.Version,
            DriftVersion = results.GetValueOrDefault(ResultKinds.Drift)?.Version,
        };
    }

    /// <summary>Null unless the stored fit succeeded.</summary>
    private static FittedWear? WearIn(StoredResult? result)
    {
        if (ResultVersions.StateOf<WearState>(result) is not { Obstacle: null } state)
        {
            return null;
        }

        var report = PipelineJson.Read<DegradationReport>(result!.Document);
        return new FittedWear(state.Input, new DegradationAnalysis(report, state.Predictor), Obstacle: null);
    }

    private static StoredModel? ModelIn(StoredResult? result)
    {
        if (result is null)
        {
            return null;
        }

        var document = PipelineJson.Read<ModelDocument>(result.Document);
        var state = PipelineJson.Read<ModelState>(result.Workings!);
        return new StoredModel(document, state.Ensemble?.ToEnsemble(), [.. document.Warnings.Except(state.Warnings)]);
    }
}
