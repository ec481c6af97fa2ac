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
        var coverage = FleetCoverage.Of(fleet);
        var feeds = coverage.Feeds.Select(feed => new NamedWindow(feed.Name, feed.WindowOf(null, fleet)));
        var windows = feeds.OrderBy(feed => feed.Window.End.Day).Take(MostFeeds).ToList();

        var declared = fleet.Covers.Where(record => record.Component is null).Select(CoverRule.Of).ToList();
        var inferred = coverage.ClaimsFeeds.SelectMany(feed => feed.CoversOf(null));
        var covers = Coverage.Covers.Of(fleet, declared, inferred.DistinctBy(rule => rule.ToString()));
        string[] inferences =
        [
            .. windows.SelectMany(CoverageWords.OfWindow),
            .. covers.Inferred.Select(CoverageWords.OfCover),
            .. CoverageWords.OfFleet(fleet),
        ];
        return Of(fleet, windows, covers.All, inferences);
    }

    /// <summary>Null while nothing has happened.</summary>
    public static CoverageReport? Of(FleetSnapshot fleet, ComponentRecord component)
    {
        var part = PartCoverage.Of(fleet.For(component), component);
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

        DateTime Date(double day) => Days.ToTime(Math.Min(day, fleet.AsOfDay)).Date;
        SourceCoverage Row(NamedWindow source)
        {
            var (start, end, gaps) = source.Window;
            var from = double.IsFinite(start.Day) ? start.Day : FleetCoverage.Of(fleet).FirstDay;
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
        var readings = ReadingsFeed.Of(fleet).Select(feed => new NamedWindow(feed.Name, feed.Window));
        return new CoverageReport(asOf, [.. windows.Concat(readings).Select(Row)], [.. inWords], inferences);
    }
}
