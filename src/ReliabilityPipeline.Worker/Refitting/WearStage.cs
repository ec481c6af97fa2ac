using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Wear;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Refitting;

/// <param name="Input">A fingerprint of the paths and options behind the fit.</param>
/// <param name="Obstacle">Why there is no fit.</param>
internal sealed record WearWorkings(string Input, WearPredictor? Predictor, AlertCondition? Risk, string? Obstacle);

/// <summary>Fits the wear model to a component's measurements, and ranks its parts by risk.</summary>
internal sealed class WearStage(Store store, FleetReader reader, PipelineOptions options) : IStage
{
    private const int MaxResamples = 60;

    public string Name => Stages.Wear;

    public async Task<Outcome> RunAsync(Claim claim, CancellationToken cancellation)
    {
        var source = await reader.LatestAsync(cancellation);
        var previous = await store.ResultAsync(ResultKinds.Wear, claim.Key, cancellation);
        var (report, workings) =
            source.Fleet.History(claim.Key) is { } history && new WearHistory(history) is { HasMeasurements: true } wear
                ? Analyse(
                    history,
                    wear,
                    claim.Trigger is null && previous?.Workings is { } known
                        ? (previous.Document, PipelineJson.Read<WearWorkings>(known))
                        : null,
                    cancellation
                )
                : default;
        var outcome = new Outcome { Next = { (Stages.Drift, claim.Key) } };
        outcome.AddIfChanged(ResultKinds.Wear, claim.Key, previous, source, report, workings);
        return outcome;
    }

    private (DegradationReport?, WearWorkings?) Analyse(
        ComponentHistory history,
        WearHistory wear,
        (string Document, WearWorkings Workings)? previous,
        CancellationToken cancellation
    )
    {
        var (data, settings) = (wear.Data(), wear.Options(Math.Min(options.Bootstrap, MaxResamples), options.Seed));
        var input = Fingerprint.Of(data.Characteristics, data.Paths, settings);
        try
        {
            var (report, predictor) =
                previous is var (document, known) && known is { Obstacle: null } && known.Input == input
                    ? new DegradationAnalysis(PipelineJson.Read<DegradationReport>(document), known.Predictor)
                    : DegradationAnalysis.Run(data, settings, cancellation: cancellation);
            if (predictor is null || history.Vehicles == 0)
            {
                return (report with { Parts = [] }, new WearWorkings(input, predictor, null, null));
            }

            var forecast = new WearForecast(history, predictor);
            var parts = forecast.PartsAtRisk(cancellation);
            return (report with { Parts = parts }, new WearWorkings(input, predictor, forecast.Risk(parts), null));
        }
        catch (InvalidInputException tooLittle)
        {
            return (null, new WearWorkings(input, null, null, tooLittle.Message));
        }
    }
}
