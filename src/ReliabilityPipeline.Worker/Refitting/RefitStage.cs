using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Inputs;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Refitting;

/// <summary>Derives a component's lifetimes and, if they have changed, selects a new model.</summary>
/// <remarks>
/// The fleet and the component's last model enter. Its model leaves, with an event if that is a new version, and its
/// forecast is made due.
/// </remarks>
internal sealed class RefitStage(
    Store store,
    FleetReader reader,
    HeavyParts heavyParts,
    StageInputs inputs,
    PipelineOptions options
) : IStage
{
    public string Name => Stages.Refit;

    public async Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
    {
        var component = lease.Key;
        var source = await reader.LatestAsync(cancellation);
        using var turn = heavyParts.Enter(source.Fleet, component, cancellation);
        var input = RefitInput.Of(source.Fleet, component, options.RunSettings(), cancellation);
        var history = input.History;
        var fingerprint = inputs.OfFit(input);
        var previous = await store.ResultAsync(ResultKinds.Model, component, cancellation);

        // With the same lifetimes the version stays, and is only confirmed for the newer records.
        var needsNewVersion = previous?.Fingerprint != fingerprint || lease.Trigger is not null;
        var model = needsNewVersion ? Fit(input.Run, previous) : Reuse(previous!);

        var document = new ModelDocument(model.Report)
        {
            Component = component,
            Version = model.Version,
            Scale = history?.Component.Scale,
            AsOf = history?.AsOf,
            Lineage = new Lineage(source.Batch, options.ResultSettings()),
            Warnings = input.Run is { } run ? [.. model.State.Warnings, .. run.DataWarnings] : input.Warnings,
            Repairs = input.Run?.Repairs,
        };
        var updated = ToEvent(document, model.EventId);

        var result = new StageResult();
        AnsweredInputs.Note(result, Name, component, source, inputs.OfRefit(input));
        result.Next.Add(new NextWork(Stages.Forecast, component));
        if (source.Fleet.Systems.Count > 0)
        {
            result.Next.Add(new NextWork(Stages.Systems, Stages.Everything));
        }

        if (needsNewVersion)
        {
            result.Events.Add(new OutgoingEvent(Topology.ModelUpdated, updated));
        }

        result.Results.Add(
            new StoredResult
            {
                Kind = ResultKinds.Model,
                Subject = component,
                Version = model.Version,
                Batch = source.Batch,
                Fingerprint = fingerprint,
                ComputedAt = source.ReadAt,
                Summary = PipelineJson.Write(updated),
                Document = PipelineJson.Write(document),
                Workings = PipelineJson.Write(model.State),
            }
        );
        return result;
    }

    private ModelVersion Fit(ComponentRun? run, StoredResult? previous)
    {
        var (report, ensemble) = run?.Selection ?? ModelSelector.Select(new LifeData([]), options.Selection());

        var version = (previous?.Version ?? 0) + 1;
        var state = new ModelState(ensemble?.ToSpec(), report.Warnings);
        return new ModelVersion(version, Guid.CreateVersion7(), report, state);
    }

    private static ModelVersion Reuse(StoredResult previous)
    {
        var report = PipelineJson.Read<ModelReport>(previous.Document);
        var state = PipelineJson.Read<ModelState>(previous.Workings!);
        var announced = PipelineJson.Read<ModelUpdated>(previous.Summary);
        return new ModelVersion(previous.Version, announced.EventId, report, state);
    }

    private static ModelUpdated ToEvent(ModelDocument model, Guid eventId) =>
        new()
        {
            EventId = eventId,
            Component = model.Component,
            Version = model.Version,
            AsOf = model.AsOf,
            Selected = model.Selected,
            Parameters = SelectedParameters(model),
            Scale = model.Scale,
            Units = model.Units,
            Failures = model.Failures,
            Warnings = model.Warnings,
        };

    private static Dictionary<string, JsonElement>? SelectedParameters(ModelDocument model)
    {
        if (model.Selected is null)
        {
            return null;
        }

        var selected = model.Models[0];
        return selected.Parameters!.ToDictionary(
            parameter => parameter.Key,
            parameter => JsonSerializer.SerializeToElement(parameter.Value, PipelineJson.Options)
        );
    }

    /// <summary>A fit, with its number and the id of the event that announces it.</summary>
    private sealed record ModelVersion(int Version, Guid EventId, ModelReport Report, ModelState State);
}
