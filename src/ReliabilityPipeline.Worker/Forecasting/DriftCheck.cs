using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>What is stored beside a drift report.</summary>
internal sealed record DriftWorkings(RateChange? Change, AlertCondition? FamilyChanged)
{
    /// <inheritdoc cref="DriftReport.Suspected"/>
    public RateChange? Suspected { get; init; }
}

/// <summary>A component's test for drift.</summary>
internal sealed record DriftCheck(DriftReport Report, DriftWorkings Workings)
{
    /// <param name="model">The newest, which is compared with the detector's baseline.</param>
    /// <param name="strengthNeeded">By the catalogue; see <see cref="FalseDiscoveries"/>.</param>
    public static DriftCheck Run(ComponentHistory history, ModelReport model, DriftOptions options, int strengthNeeded)
    {
        var detector = new DriftDetector(history, options);
        var report = detector.Run().Needing(strengthNeeded);
        var familyChanged = detector.Baseline is { } baseline
            ? ModelAlerts.FamilyChanged(history.Component.Component, model, baseline)
            : null;
        var workings = new DriftWorkings(report.Change, familyChanged) { Suspected = report.Suspected };
        return new DriftCheck(report, workings);
    }
}
