using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Pipeline;

/// <summary>A component's test for drift.</summary>
/// <param name="FamilyChanged">The <c>family-changed</c> condition, if it holds.</param>
public sealed record DriftCheck(DriftReport Report, AlertCondition? FamilyChanged)
{
    /// <param name="model">The newest, which is compared with the detector's baseline.</param>
    internal static DriftCheck Of(ComponentHistory history, ModelReport model, DriftOptions options, AlertBar bar)
    {
        var component = history.Component.Component;
        var detector = new DriftDetector(history, options);
        var report = detector.Run().Within(bar, component);

        // A rate that has changed bends the curve too, and that is the same problem.
        var isExplained = report.Changes.Any(change => change.Standing != Standing.Suspected);
        var familyChanged =
            !isExplained && detector.BaselineLives() is { } baseline
                ? ModelAlerts.FamilyChanged(component, model, baseline, life => FailuresInNextYear(history, life))
                : null;
        return new DriftCheck(report, familyChanged);
    }

    /// <summary>Of the parts now fitted, and not of their successors.</summary>
    private static double FailuresInNextYear(ComponentHistory history, LifeDistribution life)
    {
        var fleet = FleetState.Of(history);
        double Chance(double age, double usage) =>
            life.LogSurvival(age) is var reached && double.IsFinite(reached)
                ? 1 - Math.Exp(life.LogSurvival(age + usage) - reached)
                : 1;

        return fleet.Vehicles.Sum(group =>
            group.Count * group.Ages.Sum(age => Chance(age, fleet.UsageOf(group, Days.PerYear)))
        );
    }
}
