using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Wear;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Refitting;

/// <summary>What is stored beside a wear report for the stages to read.</summary>
/// <param name="Input">A fingerprint of the paths and options behind the fit.</param>
/// <param name="Obstacle">Why there is no fit.</param>
internal sealed record WearWorkings(string Input, WearPredictor? Predictor, AlertCondition? Risk, string? Obstacle);

/// <summary>Fits the wear model to a component's measurements, and ranks its parts by risk.</summary>
internal sealed class WearStage(Store store, FleetReader reader, PipelineOptions options) : IStage
{
    public string Name => Stages.Wear;

    public async Task<Outcome> RunAsync(Claim claim, CancellationToken cancellation)
    {
        var component = claim.Key;
        var source = await reader.LatestAsync(cancellation);
        var previous = await store.ResultAsync(ResultKinds.Wear, component, cancellation);
        var history = source.Fleet.History(component);

        // A trigger, such as a rebuild, asks for a fresh fit.
        var reusable = claim.Trigger is null ? previous : null;
        var result = history is null ? null : Analyse(history, reusable, cancellation);

        var outcome = new Outcome();
        outcome.Next.Add(new NextWork(Stages.Drift, component));
        outcome.AddIfChanged(ResultKinds.Wear, component, previous, source, result?.Report, result?.Workings);
        return outcome;
    }

    /// <summary>Null if the component has no measurements.</summary>
    private WearResult? Analyse(ComponentHistory history, StoredResult? reusable, CancellationToken cancellation)
    {
        var wear = new WearHistory(history);
        if (!wear.HasMeasurements)
        {
            return null;
        }

        var data = wear.Data();
        var settings = wear.Options(options.Bootstrap, options.Seed);
        var input = Fingerprint.Of(data.Characteristics, data.Paths, settings);

        try
        {
            var fit = StoredFit(reusable, input) ?? DegradationAnalysis.Run(data, settings, cancellation: cancellation);
            return RankParts(history, fit, input, cancellation);
        }
        catch (InvalidInputException tooLittle)
        {
            var workings = new WearWorkings(input, Predictor: null, Risk: null, Obstacle: tooLittle.Message);
            return new WearResult(Report: null, workings);
        }
    }

    /// <summary>The stored fit, if it succeeded and had the same input.</summary>
    private static DegradationAnalysis? StoredFit(StoredResult? stored, string input)
    {
        if (stored?.Workings is null)
        {
            return null;
        }

        var workings = PipelineJson.Read<WearWorkings>(stored.Workings);
        if (workings.Obstacle is not null || workings.Input != input)
        {
            return null;
        }

        var report = PipelineJson.Read<DegradationReport>(stored.Document);
        return new DegradationAnalysis(report, workings.Predictor);
    }

    private static WearResult RankParts(
        ComponentHistory history,
        DegradationAnalysis fit,
        string input,
        CancellationToken cancellation
    )
    {
        var workings = new WearWorkings(input, fit.Predictor, Risk: null, Obstacle: null);
        if (fit.Predictor is null || history.Vehicles == 0)
        {
            return new WearResult(fit.Report with { Parts = [] }, workings);
        }

        var forecast = new WearForecast(history, fit.Predictor);
        var parts = forecast.PartsAtRisk(cancellation);
        var risk = forecast.Risk(parts);
        return new WearResult(fit.Report with { Parts = parts }, workings with { Risk = risk });
    }

    /// <summary>What a run stores. There is no report if the measurements are too few to fit.</summary>
    private sealed record WearResult(DegradationReport? Report, WearWorkings Workings);
}
