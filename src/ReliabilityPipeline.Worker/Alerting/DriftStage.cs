using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Alerting;

/// <summary>What is stored beside a drift report for the forecast stage to read.</summary>
internal sealed record DriftWorkings(RateChange? Change, AlertCondition? FamilyChanged);

/// <summary>
/// Tests a component for drift. Its alerts are raised with the forecast, when their effect on stock is known.
/// </summary>
internal sealed class DriftStage(Store store, FleetReader reader, PipelineOptions options) : IStage
{
    public string Name => Stages.Drift;

    public async Task<Outcome> RunAsync(Claim claim, CancellationToken cancellation)
    {
        var source = await reader.LatestAsync(cancellation);

        DriftReport? report = null;
        DriftWorkings? workings = null;
        if (source.Fleet.Components.TryGetValue(claim.Key, out var component))
        {
            var detector = new DriftDetector(source.Fleet, component, options.Drift);
            report = detector.Run();

            var familyChanged = await FamilyChangedAsync(claim.Key, detector, cancellation);
            workings = new DriftWorkings(report.Change, familyChanged);
        }

        var previous = await store.ResultAsync(ResultKinds.Drift, claim.Key, cancellation);

        var outcome = new Outcome();
        outcome.Next.Add(new NextWork(Stages.Forecast, claim.Key));
        outcome.AddIfChanged(ResultKinds.Drift, claim.Key, previous, source, report, workings);
        return outcome;
    }

    /// <summary>Compares the newest model with the detector's baseline. Null if either is missing.</summary>
    private async Task<AlertCondition?> FamilyChangedAsync(
        string component,
        DriftDetector detector,
        CancellationToken cancellation
    )
    {
        if (detector.Baseline is not { } baseline)
        {
            return null;
        }

        var stored = await store.ResultAsync(ResultKinds.Model, component, cancellation);
        if (stored is null)
        {
            return null;
        }

        var model = PipelineJson.Read<ModelReport>(stored.Document);
        return ModelAlerts.FamilyChanged(component, model, baseline);
    }
}
