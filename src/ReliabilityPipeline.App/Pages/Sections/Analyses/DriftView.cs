using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Fleet.Drift;

namespace ReliabilityPipeline.App.Pages.Sections.Analyses;

/// <summary>Whether a component's parts still fail as they did.</summary>
public sealed record DriftView(string Headline, IReadOnlyList<ChartView> Charts)
{
    internal static DriftView Of(DriftReport drift) => new(InWords(drift), DriftCharts.All(drift));

    private static string InWords(DriftReport drift)
    {
        var rate = drift.IsOfIssues ? "Demand" : "The failure rate";
        var inForce = drift.Changes.Where(change => change.Standing == Standing.InForce).DefaultIfEmpty(drift.Change);
        if (drift.Change is not null)
        {
            return $"{rate} has {string.Join(", and ", inForce.OfType<RateChange>().Select(Movement))}.";
        }

        if (drift.Changes.FirstOrDefault(change => change.Standing == Standing.Along) is { } along)
        {
            return $"{rate} has {Movement(along)}, but only as it is replaced along with {along.AlongWith ?? "another part"}.";
        }

        if (drift.Suspected is { } suspected)
        {
            return $"{rate} may have {Movement(suspected)}, but the evidence is too weak for a new alert.";
        }

        if (drift.IsOfIssues)
        {
            return drift.BaselineUntil is null
                ? "The issues are still too few to be watched for a change."
                : "The issues of the last year have kept to their course.";
        }

        return drift.BaselineUntil is null
            ? "No cohort stands out. The baseline is still gathering failures, so the whole fleet is not watched yet."
            : $"Parts fail as they did up to {Figures.Date(drift.BaselineUntil)}.";
    }

    private static string Movement(RateChange change)
    {
        var moved = change.Direction == DriftDirection.Up ? "risen" : "fallen";
        var inCohort = change.Cohort is null ? "" : $" for parts {change.Cohort.InWords()}";
        return moved + inCohort + (change.Cohort?.Dates is null ? $" since about {Figures.Date(change.Since)}" : "");
    }
}
