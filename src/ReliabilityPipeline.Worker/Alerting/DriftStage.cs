using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Alerting;

internal sealed record DriftWorkings(RateChange? Change, RecentExperience? Recent, AlertCondition? FamilyChanged);

/// <summary>Tests a component for drift. Its alerts are raised with the forecast, when their effect on stock is known.</summary>
internal sealed class DriftStage(Store store, FleetReader reader, PipelineOptions options) : IStage
{
    public string Name => Stages.Drift;

    public async Task<Outcome> RunAsync(Claim claim, CancellationToken cancellation)
    {
        var source = await reader.LatestAsync(cancellation);
        var detector = source.Fleet.Components.TryGetValue(claim.Key, out var component)
            ? new DriftDetector(source.Fleet, component, options.Drift)
            : null;
        var report = detector?.Run();
        var familyChanged =
            detector?.Baseline is { } baseline
            && await store.ResultAsync(ResultKinds.Model, claim.Key, cancellation) is { } model
                ? ModelAlerts.FamilyChanged(claim.Key, PipelineJson.Read<ModelReport>(model.Document), baseline)
                : null;
        var outcome = new Outcome { Next = { (Stages.Forecast, claim.Key) } };
        outcome.AddIfChanged(
            ResultKinds.Drift,
            claim.Key,
            await store.ResultAsync(ResultKinds.Drift, claim.Key, cancellation),
            source,
            report,
            report is null ? null : new DriftWorkings(report.Change, detector!.Experience(report), familyChanged)
        );
        return outcome;
    }
}
