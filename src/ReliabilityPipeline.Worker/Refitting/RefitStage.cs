using System.Text.Json;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Refitting;

/// <summary>Derives a component's lifetimes and, if they have changed, selects a new model.</summary>
internal sealed class RefitStage(Store store, FleetReader reader, RightOfWay rightOfWay, PipelineOptions options)
    : IStage
{
    public string Name => Stages.Refit;

    public async Task<Outcome> RunAsync(Claim claim, CancellationToken cancellation)
    {
        var (fleet, batch, readAt) = await reader.LatestAsync(cancellation);
        var history = fleet.History(claim.Key);
        var lifetimes = history?.Lifetimes ?? new LifeData([]);
        var fingerprint = Fingerprint.Of(
            lifetimes.Rows.Select(LifetimeRow.Of),
            history?.Component.Scale,
            history?.Component.Prior,
            history?.Component.MaxLife,
            history?.Component.Gamma,
            options.ResultSettings()
        );
        var previous = await store.ResultAsync(ResultKinds.Model, claim.Key, cancellation);

        // With the same lifetimes the version stays, and is only confirmed for the newer records.
        var isNew = previous?.Fingerprint != fingerprint || claim.Trigger is not null;
        var (report, workings) = isNew
            ? Fit(claim, lifetimes, history, cancellation)
            : (
                PipelineJson.Read<ModelReport>(previous!.Document),
                PipelineJson.Read<ModelWorkings>(previous.Workings!)
            );
        var document = new ModelDocument(report)
        {
            Component = claim.Key,
            Version = (previous?.Version ?? 0) + (isNew ? 1 : 0),
            Scale = history?.Component.Scale,
            AsOf = fleet.AsOf,
            Lineage = new Lineage(batch, options.ResultSettings()),
            Warnings = history is null
                ? ["The component is no longer declared."]
                : [.. workings.Warnings, .. HistoryWarnings.Of(history)],
        };
        var updated = Event(
            document,
            isNew ? Guid.CreateVersion7() : PipelineJson.Read<ModelUpdated>(previous!.Summary).EventId
        );
        var outcome = new Outcome
        {
            RevisitAt = fleet.ValidUntil,
            Next = { (Stages.Wear, claim.Key), (Stages.Systems, Stages.Everything) },
        };
        if (isNew)
        {
            outcome.Events.Add((Topology.ModelUpdated, updated));
        }

        outcome.Results.Add(
            new StoredResult
            {
                Kind = ResultKinds.Model,
                Subject = claim.Key,
                Version = document.Version,
                Batch = batch,
                Fingerprint = fingerprint,
                ComputedAt = readAt,
                Summary = PipelineJson.Write(updated),
                Document = PipelineJson.Write(document),
                Workings = PipelineJson.Write(workings),
            }
        );
        return outcome;
    }

    private static ModelUpdated Event(ModelDocument model, Guid id) =>
        new()
        {
            EventId = id,
            Component = model.Component,
            Version = model.Version,
            AsOf = model.AsOf,
            Selected = model.Selected,
            Parameters = model.Selected is null
                ? null
                : model
                    .Models[0]
                    .Parameters!.ToDictionary(
                        pair => pair.Key,
                        pair => JsonSerializer.SerializeToElement(pair.Value, PipelineJson.Options)
                    ),
            Scale = model.Scale,
            Units = model.Units,
            Failures = model.Failures,
            Warnings = model.Warnings,
        };

    private (ModelReport, ModelWorkings) Fit(
        Claim claim,
        LifeData lifetimes,
        ComponentHistory? history,
        CancellationToken cancellation
    )
    {
        var pauses = claim.IsUrgent
            ? null
            : rightOfWay.GiveWay(TimeSpan.FromSeconds(options.MaxWaitSeconds), cancellation);
        var (report, ensemble) = ModelSelector.Select(
            lifetimes,
            history?.Adapt(options.Selection()) ?? options.Selection(),
            pauses,
            cancellation
        );
        return (report, new ModelWorkings(ensemble?.ToSpec(), report.Warnings));
    }
}
