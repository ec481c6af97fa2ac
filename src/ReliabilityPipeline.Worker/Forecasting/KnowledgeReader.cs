using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Refitting;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>A component's newest life model: as the API serves it, and in the form that can be computed with.</summary>
internal sealed record StoredModel(ModelDocument Document, ModelEnsemble? Ensemble);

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
        var hasModel = scenario.Model is not null || !known.AwaitsRefitFor(history);
        InvalidInputException.ThrowUnless(hasModel, "the component's model is still being fitted; try again shortly");

        var plan = ScenarioRunner.Run(scenario, history, known.Knowledge, options.Selection(), cancellation);
        var usesStoredModel = !scenario.HasOwnModel && !StockPlan.GoesByIssuesAlone(history, known.Knowledge.Life);
        var fitWarnings = usesStoredModel ? known.Model!.Warnings : [];
        plan = plan with { Warnings = [.. fitWarnings, .. plan.Warnings] };

        var lineage = new Lineage(source.Batch, options.ResultSettings());
        return ForecastDocument.Of(plan, history, known, lineage);
    }

    /// <summary>Null until the component's first refit.</summary>
    internal async Task<StoredModel?> ModelAsync(string component, CancellationToken cancellation)
    {
        var result = await store.ResultAsync(ResultKinds.Model, component, cancellation);
        if (result is null)
        {
            return null;
        }

        var document = PipelineJson.Read<ModelDocument>(result.Document);
        var workings = PipelineJson.Read<ModelWorkings>(result.Workings!);
        return new StoredModel(document, workings.Ensemble?.ToEnsemble());
    }

    internal async Task<StoredKnowledge> ReadAsync(string component, CancellationToken cancellation)
    {
        var model = await ModelAsync(component, cancellation);
        var wear = await store.ResultAsync(ResultKinds.Wear, component, cancellation);
        var drift = await store.ResultAsync(ResultKinds.Drift, component, cancellation);

        var wearWorkings = WorkingsOf<WearWorkings>(wear);
        return new StoredKnowledge(
            model?.Document,
            new Knowledge(model?.Ensemble, wearWorkings?.Predictor) { Seed = options.Seed },
            wearWorkings,
            wear?.Version,
            WorkingsOf<DriftWorkings>(drift),
            drift?.Version
        );
    }

    private static T? WorkingsOf<T>(StoredResult? result)
        where T : class => result?.Workings is { } json ? PipelineJson.Read<T>(json) : null;
}
