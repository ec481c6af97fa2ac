using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Alerts;

/// <summary>Alerts about a source of records that has fallen behind the others.</summary>
public static class CoverageAlerts
{
    /// <summary>A monthly export is up to a month behind as a matter of course.</summary>
    private const double ToleratedLagDays = 40;

    /// <summary>Readings may come once a year, so they are behind only after this many of their usual steps.</summary>
    private const double MissedSteps = 2;

    public static IEnumerable<AlertCondition> FeedsBehind(FleetSnapshot fleet)
    {
        var feeds = FleetCoverage.Of(fleet).Feeds.Select(feed => (feed.Name, feed.WindowOf(null, fleet).End.Day));
        var frozen = fleet.Frozen.Select(counter =>
            (Name: ReadingsFeed.NameOf(counter.Counter), Day: counter.SinceDay)
        );
        var overdue = ReadingsFeed
            .Of(fleet)
            .Where(feed => fleet.AsOfDay - feed.Window.End.Day > MissedSteps * feed.UsualStepDays)
            .Select(feed => (feed.Name, feed.Window.End.Day));
        foreach (var (name, endDay) in feeds.Concat(frozen).Concat(overdue).DistinctBy(source => source.Name))
        {
            var daysBehind = fleet.AsOfDay - endDay;
            if (daysBehind > ToleratedLagDays)
            {
                var message =
                    $"{name} end about {Days.Text(endDay)}, {daysBehind:0} days before the other records; "
                    + "the levels rest on a forecast of the time since.";
                var evidence = new
                {
                    Source = name,
                    Until = Days.ToTime(endDay).Date,
                    DaysBehind = Math.Round(daysBehind),
                };
                yield return new AlertCondition(AlertKinds.FeedSilent, Severity.Warning, message, evidence, Key: name);
            }
        }
    }
}
