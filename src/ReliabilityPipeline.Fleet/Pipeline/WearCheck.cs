using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Learning.Wear;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.Fleet.Pipeline;

/// <summary>A component's wear model, with its parts ranked by risk.</summary>
/// <param name="Risk">The <c>wear-risk</c> condition, if it holds.</param>
public sealed record WearCheck(DegradationReport Report, AlertCondition? Risk)
{
    internal static WearCheck Of(ComponentHistory history, DegradationAnalysis fit, CancellationToken cancellation)
    {
        if (fit.Predictor is null || history.Vehicles == 0)
        {
            return new WearCheck(fit.Report with { Parts = [] }, Risk: null);
        }

        var component = history.Component;
        var parts = new WearForecast(history, fit.Predictor).PartsAtRisk(cancellation);
        var risk = WearAlerts.WearRisk(component.Component, parts, component.LeadTimeDays + component.ReviewDays);
        return new WearCheck(fit.Report with { Parts = parts }, risk);
    }
}
