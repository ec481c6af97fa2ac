using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Worker.Alerting;

/// <summary>What is stored beside a drift report.</summary>
internal sealed record DriftWorkings(RateChange? Change, AlertCondition? FamilyChanged);

/// <summary>A component's test for drift.</summary>
internal sealed record DriftCheck(DriftReport Report, DriftWorkings Workings)
{
    /// <param name="model">The newest, which is compared with the detector's baseline.</param>
    public static DriftCheck Run(ComponentHistory history, ModelReport model, DriftOptions options)
    {
        var detector = new DriftDetector(history, options);
        var report = detector.Run();
        var familyChanged = detector.Baseline is { } baseline
            ? ModelAlerts.FamilyChanged(history.Component.Component, model, baseline)
            : null;
        return new DriftCheck(report, new DriftWorkings(report.Change, familyChanged));
    }
}
