using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>The days from one date to another.</summary>
public sealed record DateSpan(DateTime From, DateTime Until);

/// <summary>The days that one source of records covers.</summary>
/// <param name="Source">Such as "Claims", or "Issues at York".</param>
/// <param name="Gaps">Stretches in between that are taken to be missing.</param>
public sealed record SourceCoverage(
    string Source,
    DateTime From,
    EdgeBasis FromBasis,
    DateTime Until,
    EdgeBasis UntilBasis,
    IReadOnlyList<DateSpan> Gaps
);

/// <summary>What the records cover, for one part or for the whole fleet.</summary>
/// <param name="Covers">The warranty covers in words, declared or inferred.</param>
/// <param name="Inferences">What was inferred, and how to overrule it.</param>
public sealed record CoverageReport(
    DateTime AsOf,
    IReadOnlyList<SourceCoverage> Sources,
    IReadOnlyList<string> Covers,
    IReadOnlyList<string> Inferences
)
{
    /// <summary>Keeps the report of a store with a file for each part readable.</summary>
    private const int MostFeeds = 30;

    /// <summary>Null while nothing has happened.</summary>
    public static CoverageReport? Of(FleetSnapshot fleet)
    {
        var feeds = FleetCoverage
            .Of(fleet)
            .Feeds.Select(feed => new NamedWindow(feed.Name, feed.WindowOf(null, fleet)));
        var windows = feeds.OrderBy(feed => feed.Window.End.Day).Take(MostFeeds).ToList();
        var covers = FleetCoverage.Of(fleet).ClaimsFeeds.SelectMany(feed => feed.Covers).Distinct().ToList();
        string[] inferences =
        [
            .. windows.SelectMany(CoverageWords.OfWindow),
            .. covers.Select(CoverageWords.OfCover),
            .. CoverageWords.OfFleet(fleet),
        ];
        return Of(fleet, windows, fleet.Covers.Select(CoverRule.Of).Concat(covers), inferences);
    }

    /// <summary>Null while nothing has happened.</summary>
    public static CoverageReport? Of(FleetSnapshot fleet, ComponentRecord component)
    {
        var part = PartCoverage.Of(fleet, component);
        string[] inferences =
        [
            .. CoverageWords.OfFailures(fleet, part),
            .. CoverageWords.OfIssues(fleet, part),
            .. CoverageWords.OfFleet(fleet),
        ];
        return Of(fleet, [.. part.FailureSources(), .. part.IssueSources()], part.Covers.All, inferences);
    }

    private static CoverageReport? Of(
        FleetSnapshot fleet,
        List<NamedWindow> windows,
        IEnumerable<CoverRule> covers,
        string[] inferences
    )
    {
        if ((fleet.OpenDay?.Start ?? fleet.AsOf) is not { } asOf)
        {
            return null;
        }

        var service = fleet.Shared.Of(() => new FleetSpans(fleet));
        DateTime Date(double day) => Days.ToTime(Math.Min(day, fleet.AsOfDay)).Date;
        SourceCoverage Row(NamedWindow source)
        {
            var (start, end, gaps) = source.Window;
            var from = double.IsFinite(start.Day) ? start.Day : service.FirstDay;
            return new SourceCoverage(
                source.Name,
                Date(from),
                start.Basis,
                Date(end.Day),
                end.Basis,
                [.. gaps.Select(gap => new DateSpan(Date(gap.From), Date(gap.To)))]
            );
        }

        var inWords = covers.Select(rule => $"{rule} ({(rule.Basis == EdgeBasis.Inferred ? "inferred" : "declared")})");
        return new CoverageReport(asOf, [.. windows.Concat(service.Readings).Select(Row)], [.. inWords], inferences);
    }

    /// <summary>When the first vehicle was watched, and the days over which each counter was reported.</summary>
    private sealed class FleetSpans
    {
        public FleetSpans(FleetSnapshot fleet)
        {
            var firstDays = fleet.Vehicles.Select(vehicle => WatchWindow.FirstDay(vehicle, double.NegativeInfinity));
            FirstDay = firstDays.DefaultIfEmpty(fleet.AsOfDay).Min();

            var reported = fleet
                .Vehicles.SelectMany(vehicle => vehicle.History.Tracks)
                .Where(track => !track.Value.IsFromFailuresOnly);
            foreach (
                var counter in reported.GroupBy(
                    track => track.Key,
                    track => (track.Value.ReportsAlone ?? track.Value).Days
                )
            )
            {
                var frozen = fleet.Frozen.FirstOrDefault(stopped =>
                    stopped.Counter == counter.Key && 2 * stopped.Vehicles > counter.Count()
                );
                var end = frozen is null
                    ? new Edge(counter.Max(days => days[^1]), EdgeBasis.None)
                    : new Edge(frozen.SinceDay, EdgeBasis.Inferred);
                var start = new Edge(counter.Min(days => days[0]), EdgeBasis.None);
                Readings.Add(new NamedWindow($"Readings of {counter.Key}", new SourceWindow(start, end, [])));
            }
        }

        public double FirstDay { get; }

        public List<NamedWindow> Readings { get; } = [];
    }
}
