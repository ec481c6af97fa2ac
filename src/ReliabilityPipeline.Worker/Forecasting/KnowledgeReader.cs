using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Refitting;

namespace ReliabilityPipeline.Worker.Forecasting;

internal sealed record StoredKnowledge(
    ModelDocument? Model,
    ModelEnsemble? Ensemble,
    WearWorkings? Wear,
    int? WearVersion,
    DriftWorkings? Drift,
    int? DriftVersion
)
{
    public Knowledge Knowledge => new(Ensemble, Drift?.Recent, Wear?.Predictor);
}

/// <summary>Loads what the earlier stages stored about a component.</summary>
public sealed class KnowledgeReader(Store store, FleetReader reader, PipelineOptions options)
{
    /// <summary>Runs a scenario against the stored fleet, and stores nothing. Null for an unknown component.</summary>
    public async Task<ForecastDocument?> WhatIfAsync(
        string component,
        Scenario scenario,
        CancellationToken cancellation
    )
    {
        var source = await reader.LatestAsync(cancellation);
        if (source.Fleet.History(component) is not { } history)
        {
            return null;
        }

        var known = await ReadAsync(component, cancellation);
        Statistics.InvalidInputException.ThrowUnless(
            scenario.Model is not null || known.Model?.Scale == history.Component.Scale,
            "the component's model is still being fitted; try again shortly"
        );
        var plan = ScenarioRunner.Run(scenario, history, known.Knowledge, options.Selection(), cancellation);
        var fitWarnings = scenario is { Model: null, Families: null } ? known.Model!.Warnings : [];
        return ForecastDocument.Of(
            plan with
            {
                Warnings = [.. fitWarnings, .. plan.Warnings],
            },
            history,
            known,
            new Lineage(source.Batch, options.ResultSettings())
        );
    }

    internal async Task<(ModelDocument? Document, ModelEnsemble? Ensemble)> ModelAsync(
        string component,
        CancellationToken cancellation
    ) =>
        await store.ResultAsync(ResultKinds.Model, component, cancellation) is { } model
            ? (
                PipelineJson.Read<ModelDocument>(model.Document),
                PipelineJson.Read<ModelWorkings>(model.Workings!).Ensemble?.ToEnsemble()
            )
            : default;

    internal async Task<StoredKnowledge> ReadAsync(string component, CancellationToken cancellation)
    {
        var (model, ensemble) = await ModelAsync(component, cancellation);
        var (wear, drift) = (
            await store.ResultAsync(ResultKinds.Wear, component, cancellation),
            await store.ResultAsync(ResultKinds.Drift, component, cancellation)
        );
        return new StoredKnowledge(
            model,
            ensemble,
            wear?.Workings is null ? null : PipelineJson.Read<WearWorkings>(wear.Workings),
            wear?.Version,
            drift?.Workings is null ? null : PipelineJson.Read<DriftWorkings>(drift.Workings),
            drift?.Version
        );
    }
}
