using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Pipeline;

/// <summary>A component's test for drift.</summary>
/// <param name="FamilyChanged">The <c>family-changed</c> condition, if it holds.</param>
public sealed record DriftCheck(DriftReport Report, AlertCondition? FamilyChanged)
{
    /// <param name="model">The newest, which is compared with the detector's baseline.</param>
    /// <param name="strengthNeeded">By the catalogue; see <see cref="FalseDiscoveries"/>.</param>
    internal static DriftCheck Of(ComponentHistory history, ModelReport model, DriftOptions options, int strengthNeeded)
    {
        var detector = new DriftDetector(history, options);
        var report = detector.Run().Needing(strengthNeeded);
        var familyChanged = detector.Baseline is { } baseline
            ? ModelAlerts.FamilyChanged(history.Component.Component, model, baseline)
            : null;
        return new DriftCheck(report, familyChanged);
    }
}
