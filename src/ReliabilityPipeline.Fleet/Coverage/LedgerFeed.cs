using System.Globalization;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>A feed of issues, and the days on which each of its depots was open and on record.</summary>
internal sealed class LedgerFeed
{
    /// <summary>In a ledger of monthly totals, so many of the lines are on their month's one date.</summary>
    private const double ShareOfTotals = 0.9;

    /// <summary>A depot opened late if chance would give so long a wait for its first issue this seldom.</summary>
    private const double ChanceOfTellingWait = 1e-3;

    private readonly FleetSnapshot _fleet;
    private readonly Dictionary<string, Feed> _depots = [];

    public LedgerFeed(FleetSnapshot fleet, IReadOnlySet<string>? parts, IEnumerable<string> issuedParts)
    {
        _fleet = fleet;
        var issues = issuedParts
            .SelectMany(fleet.Issues.Of, (part, issue) => (issue.Depot, Arrival: new Arrival(Days.Of(issue.At), part)))
            .ToList();
        var feed = Feed.Of(DemandSource.Issue, parts, issues.Select(issue => issue.Arrival), fleet.AsOfDay);
        var dates = feed.Arrivals.Dates;

        // A ledger says nothing of the time before its first line.
        Feed =
            dates.Length == 0
                ? feed
                : feed with
                {
                    Inferred = feed.Inferred with { Start = new Edge(dates[0], EdgeBasis.None) },
                };
        var months = dates.GroupBy(date => Days.ToTime(date).ToString("yyyy-MM", CultureInfo.InvariantCulture));
        var onBusiestDates = months.Sum(month => month.Max(date => feed.Arrivals.Count(date - 1, date)));
        HoldsMonthlyTotals = onBusiestDates >= ShareOfTotals * issues.Count;

        var depots = issues.GroupBy(issue => issue.Depot ?? "", issue => issue.Arrival).ToList();
        foreach (var depot in depots.Count > 1 ? depots : [])
        {
            _depots[depot.Key] = DepotFeed(depot.Key, [.. depot]);
        }
    }

    public Feed Feed { get; }

    public bool HoldsMonthlyTotals { get; }

    /// <summary>Those whose issues come on their own, and so may lag on their own.</summary>
    public IEnumerable<Feed> OwnFeedsOfDepots => _depots.Values.Where(depot => depot.Depot is not null);

    /// <summary>The days on which a depot's issues of a part are on record; null once the depot has closed.</summary>
    public SourceWindow? WindowOf(string part, string? depot)
    {
        var whole = Feed.WindowOf(part, _fleet);
        if (!_depots.TryGetValue(depot ?? "", out var own))
        {
            return whole;
        }

        var hasFallenSilent = own.Inferred.End.Day < Math.Min(whole.End.Day, _fleet.AsOfDay);
        if (own.Depot is null || own.IsVouchedFor(part, _fleet))
        {
            return hasFallenSilent && HasClosed(own)
                ? null
                : whole.And(own.Inferred with { End = Edge.Never, Gaps = [] });
        }

        return whole.And(own.WindowOf(part, _fleet));
    }

    /// <summary>Dropping a depot's demand takes more than a suspicion: two months' silence, and beyond doubt.</summary>
    private bool HasClosed(Feed depot)
    {
        var last = depot.Arrivals.Dates[^1];
        var silentDays = Math.Min(_fleet.AsOfDay, Feed.Inferred.End.Day) - last;
        return silentDays > 2 * Days.PerMonth
            && depot.Arrivals.LogChanceOfSilence(last, silentDays) < Math.Log(ChanceOfTellingWait);
    }

    private Feed DepotFeed(string depot, List<Arrival> issues)
    {
        var feed = Feed.Of(DemandSource.Issue, Feed.Parts, issues, _fleet.AsOfDay);

        // The wait before its first issue is a silence, with time running backwards.
        var first = feed.Arrivals.Dates[0];
        var backwards = new Arrivals(issues.Select(issue => -Math.Floor(issue.Day)));
        var logChance = backwards.LogChanceOfSilence(-first, first - Feed.Inferred.Start.Day);
        var start = logChance < Math.Log(ChanceOfTellingWait) ? new Edge(first, EdgeBasis.Inferred) : Edge.Always;

        var comesAlone = _fleet.Feeds.Any(record => record.Source == DemandSource.Issue && record.Depot == depot);
        return feed with { Inferred = feed.Inferred with { Start = start }, Depot = comesAlone ? depot : null };
    }
}
