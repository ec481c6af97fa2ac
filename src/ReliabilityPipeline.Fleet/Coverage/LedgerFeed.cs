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

    /// <summary>A depot may post its issues some weeks late, but hardly two months.</summary>
    private const double ClosedAfterDays = 2 * Days.PerMonth;

    /// <summary>The depots' usual shares are those of this long before one fell silent.</summary>
    private const double UsualDays = Days.PerYear / 4;

    private readonly FleetSnapshot _fleet;
    private readonly Dictionary<string, (Feed Feed, DepotState State)> _depots = [];

    public LedgerFeed(FleetSnapshot fleet, IReadOnlySet<string>? parts, IEnumerable<string> issuedParts)
    {
        _fleet = fleet;
        var lines = issuedParts
            .SelectMany(fleet.Issues.Of, (part, issue) => new Line(new Arrival(Days.Of(issue.At), part), issue))
            .ToList();
        var feed = Feed.Of(DemandSource.Issue, parts, lines.Select(line => line.Arrival), fleet.AsOfDay);

        // A ledger says nothing of the time before its first line.
        Feed = feed.Arrivals.Dates is [var first, ..] ? feed.StartingAt(new Edge(first, EdgeBasis.None)) : feed;
        HoldsMonthlyTotals = LinesOnBusiestDates(feed.Arrivals) >= ShareOfTotals * lines.Count;

        var depots = lines.GroupBy(line => line.Depot).ToList();
        foreach (var depot in depots.Count > 1 ? depots : [])
        {
            var own = DepotFeed(depot.Key, [.. depot.Select(line => line.Arrival)]);
            _depots[depot.Key] = (own, StateOf(own, depot.Key, lines));
        }
    }

    /// <summary>What a depot's newest issues show, in a ledger that it shares with others.</summary>
    private enum DepotState
    {
        Current,
        Late,
        Closed,
    }

    public Feed Feed { get; }

    public bool HoldsMonthlyTotals { get; }

    /// <summary>Those whose issues come on their own, and so may lag on their own.</summary>
    public IEnumerable<Feed> OwnFeedsOfDepots =>
        _depots.Values.Select(depot => depot.Feed).Where(feed => feed.Depot is not null);

    /// <summary>The days on which a depot's issues of a part are on record; null once the depot has closed.</summary>
    public SourceWindow? WindowOf(string part, string? depot)
    {
        var whole = Feed.WindowOf(part, _fleet);
        if (!_depots.TryGetValue(depot ?? "", out var known))
        {
            return whole;
        }

        var (own, state) = known;
        var isVouchedFor = own.IsVouchedFor(part, _fleet);
        if (own.Depot is not null && !isVouchedFor)
        {
            return whole.And(own.WindowOf(part, _fleet));
        }

        var end = state == DepotState.Late && !isVouchedFor ? own.Inferred.End : Edge.Never;
        var hasClosed = state == DepotState.Closed && own.Inferred.End.Day < whole.End.Day;
        return hasClosed ? null : whole.And(new SourceWindow(own.Inferred.Start, end, []));
    }

    private static int LinesOnBusiestDates(Arrivals lines)
    {
        var months = lines.Dates.GroupBy(date => (Days.ToTime(date).Year, Days.ToTime(date).Month));
        return months.Sum(month => month.Max(date => lines.Count(date - 1, date)));
    }

    private static double PerDay(IEnumerable<Line> lines, DaySpan days) =>
        lines.Where(line => days.Contains(line.Arrival.Day)).Sum(line => line.Issue.Quantity) / days.Length;

    /// <summary>A ledger may have many depots, so one's silence must be beyond doubt.</summary>
    private DepotState StateOf(Feed own, string depot, List<Line> lines)
    {
        var silence = new DaySpan(own.Arrivals.Dates[^1], Math.Min(_fleet.AsOfDay, Feed.Inferred.End.Day));
        var isSilent =
            own.Inferred.End.Day < silence.To
            && own.Arrivals.LogChanceOfSilence(silence.From, silence.Length) < Math.Log(ChanceOfTellingWait);
        if (!isSilent)
        {
            return DepotState.Current;
        }

        return silence.Length > ClosedAfterDays ? DepotState.Closed : StateByOthers(depot, silence, lines);
    }

    /// <summary>A depot that has lately fallen silent is late, unless others have over half of its demand.</summary>
    private static DepotState StateByOthers(string depot, DaySpan silence, List<Line> lines)
    {
        var before = new DaySpan(silence.From - UsualDays, silence.From);
        var telling = PerDay(lines.Where(line => line.Depot == depot), before) / 2;
        var older = lines.Where(line => line.Arrival.Day <= before.Middle).Select(line => line.Depot).ToHashSet();
        var others = lines.Where(line => line.Depot != depot).ToLookup(line => older.Contains(line.Depot));

        // A new depot counts from its opening, and so stands for the old one's past as well.
        if (PerDay(others[false], silence) > telling)
        {
            return DepotState.Closed;
        }

        // Where the old depots have its demand, the ledger as a whole goes on as it did.
        var gained = PerDay(others[true], silence) - PerDay(others[true], before);
        return gained > telling ? DepotState.Current : DepotState.Late;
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
        return feed.StartingAt(start) with { Depot = comesAlone ? depot : null };
    }

    private readonly record struct Line(Arrival Arrival, IssueRecord Issue)
    {
        public string Depot => Issue.Depot ?? "";
    }
}
