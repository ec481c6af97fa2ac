using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Learning.Wear;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>What is stored beside a wear report.</summary>
/// <param name="Input">A fingerprint of the paths and options behind the fit.</param>
/// <param name="Obstacle">Why there is no fit.</param>
internal sealed record WearWorkings(string Input, WearPredictor? Predictor, AlertCondition? Risk, string? Obstacle);

/// <summary>The wear model fitted to a component's measurements, with its parts ranked by risk.</summary>
/// <param name="Report">Null if the measurements are too few to fit.</param>
internal sealed record WearCheck(DegradationReport? Report, WearWorkings Workings)
{
    /// <summary>Null if the component has no measurements.</summary>
    public static WearCheck? Run(
        ComponentHistory history,
        StoredResult? reusable,
        PipelineOptions options,
        CancellationToken cancellation
    )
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
            return new WearCheck(Report: null, workings);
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

    private static WearCheck RankParts(
        ComponentHistory history,
        DegradationAnalysis fit,
        string input,
        CancellationToken cancellation
    )
    {
        var workings = new WearWorkings(input, fit.Predictor, Risk: null, Obstacle: null);
        if (fit.Predictor is null || history.Vehicles == 0)
        {
            return new WearCheck(fit.Report with { Parts = [] }, workings);
        }

        var forecast = new WearForecast(history, fit.Predictor);
        var parts = forecast.PartsAtRisk(cancellation);
        var risk = WearAlerts.WearRisk(
            history.Component.Component,
            parts,
            history.Component.LeadTimeDays + history.Component.ReviewDays
        );
        return new WearCheck(fit.Report with { Parts = parts }, workings with { Risk = risk });
    }
}
