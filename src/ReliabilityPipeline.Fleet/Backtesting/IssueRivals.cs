using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Issues;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Backtesting;

/// <summary>What each of a back-test's rivals makes of a part's issues.</summary>
/// <param name="PlugIn">A Poisson count with the forecast's own mean.</param>
/// <param name="Poisson">A Poisson count at the mean rate since the oldest issue of any part.</param>
internal sealed record IssueRivals(DemandDistribution PlugIn, DemandDistribution Poisson, DemandDistribution Planner)
{
    public static IssueRivals None { get; } =
        new(DemandDistribution.None, DemandDistribution.None, DemandDistribution.None);

    /// <param name="expected">The issues that the forecast expects within the horizon.</param>
    public static IssueRivals Of(ComponentHistory history, double expected, double horizonDays)
    {
        var fleet = history.Fleet;
        var component = history.Component.Component;
        if (IssuePriors.For(fleet, component) is not { Calendar: var calendar })
        {
            return None;
        }

        var issues = history.Coverage.Issues.Counted;
        var months = Enumerable.Range(0, calendar.Months).Select(calendar.SpanOf);
        var coveredDays = Math.Max(1, months.Sum(history.Coverage.Issues.ShareOf) * Days.PerMonth);
        var atMeanRate = calendar.Totals(issues).Sum() / coveredDays * horizonDays;
        var firstDay = Days.Of(calendar.End) - coveredDays;

        Experience Between(double from, double to) =>
            new(Taken(issues, from, to), Math.Max(0, to - Math.Max(from, firstDay)));

        return new IssueRivals(
            CountDistribution.Of(expected, expected),
            CountDistribution.Of(atMeanRate, atMeanRate),
            PlannersRule.Demand(fleet.AsOfDay, horizonDays, Between, comingExposure: horizonDays)
        );
    }

    /// <summary>The spares issued after one day and up to another, less those returned.</summary>
    public static int Taken(IEnumerable<IssueRecord> issues, double fromDay, double toDay) =>
        IssueLedger.Net(issues.Where(issue => Days.Of(issue.At) > fromDay && Days.Of(issue.At) <= toDay));
}
