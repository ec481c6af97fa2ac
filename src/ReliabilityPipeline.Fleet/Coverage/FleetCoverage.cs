using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>
/// What the records cover. Silence counts as time without demand only where a source was watched, and everything
/// else is forecast.
/// </summary>
/// <remarks>
/// A snapshot enters, and each part's windows leave. Every edge is declared by a record or inferred from the records,
/// so it depends on nothing else. It is worked out once for each snapshot, and any thread may read it.
/// </remarks>
internal sealed class FleetCoverage
{
    private readonly FleetSnapshot _fleet;
    private readonly FeedGroups _claimGroups;
    private readonly FeedGroups _ledgerGroups;
    private readonly ILookup<IReadOnlySet<string>?, string> _claimedNumbers;
    private readonly ILookup<IReadOnlySet<string>?, string> _issuedParts;
    private readonly Memo _worked = new();

    private FleetCoverage(FleetSnapshot fleet)
    {
        _fleet = fleet;
        var firstDays = fleet.Vehicles.Select(vehicle => WatchWindow.FirstDay(vehicle, double.NegativeInfinity));
        FirstDay = firstDays.DefaultIfEmpty(fleet.AsOfDay).Min();

        _claimGroups = new FeedGroups(fleet, DemandSource.Warranty, FirstClaimDay);
        _ledgerGroups = new FeedGroups(fleet, DemandSource.Issue, FirstIssueDay);
        _claimedNumbers = fleet
            .Events.Numbers.Order(StringComparer.Ordinal)
            .ToLookup(number => _claimGroups.Of(fleet.Supersession.Newest(number)));
        _issuedParts = fleet.Issues.ByPart.Keys.Order(StringComparer.Ordinal).ToLookup(_ledgerGroups.Of);
    }

    public IEnumerable<ClaimsFeed> ClaimsFeeds => _claimedNumbers.Select(feed => ClaimsOf(feed.Key));

    public IEnumerable<LedgerFeed> Ledgers => _issuedParts.Select(feed => LedgerOf(feed.Key));

    /// <summary>All diagnostics come by one way, whatever part they are about.</summary>
    public Feed Codes => _worked.Of(CodesFeed);

    /// <summary>When the first vehicle came under watch.</summary>
    public double FirstDay { get; }

    /// <summary>All that have a record.</summary>
    public IEnumerable<Feed> Feeds
    {
        get
        {
            var ledgers = Ledgers.SelectMany(ledger => ledger.OwnFeedsOfDepots.Prepend(ledger.Feed));
            return ClaimsFeeds
                .Select(claims => claims.Feed)
                .Append(Codes)
                .Concat(ledgers)
                .Where(feed => feed.Arrivals.Dates.Length > 0);
        }
    }

    public static FleetCoverage Of(FleetSnapshot fleet) =>
        fleet.Basis.Shared.Of(() => new FleetCoverage(fleet.Witnessed));

    /// <summary>
    /// A part that no file has named may be in any, so it goes with the feed that has the most records.
    /// </summary>
    public ClaimsFeed ClaimsFeedOf(string part)
    {
        var own = ClaimsOf(_claimGroups.Of(part));
        return own.Feed.Arrivals.Dates.Length > 0
            ? own
            : ClaimsFeeds.MaxBy(feed => feed.Feed.Arrivals.Dates.Length) ?? own;
    }

    /// <inheritdoc cref="ClaimsFeedOf"/>
    public LedgerFeed LedgerFeedOf(string part)
    {
        var own = LedgerOf(_ledgerGroups.Of(part));
        return own.Feed.Arrivals.Dates.Length > 0 ? own : Ledgers.MaxBy(feed => feed.Feed.Arrivals.Dates.Length) ?? own;
    }

    private double FirstClaimDay(string number) =>
        _fleet.Events.ClaimsFor(number).Select(claim => claim.Day).DefaultIfEmpty(double.PositiveInfinity).Min();

    private double FirstIssueDay(string part) =>
        _fleet.Issues.Of(part).Select(issue => Days.Of(issue.At)).DefaultIfEmpty(double.PositiveInfinity).Min();

    private ClaimsFeed ClaimsOf(IReadOnlySet<string>? parts) =>
        _worked.Of(parts, () => new ClaimsFeed(_fleet, parts, _claimedNumbers[parts]));

    private LedgerFeed LedgerOf(IReadOnlySet<string>? parts) =>
        _worked.Of(parts, () => new LedgerFeed(_fleet, parts, _issuedParts[parts]));

    private Feed CodesFeed()
    {
        var codes = _fleet.Events.Diagnostics.OrderBy(one => one.Day).ThenBy(one => one.Vehicle).ToList();

        // One vehicle's codes come in runs, so only its last of each month counts as news from the feed.
        var heard = Enumerable.Reverse(codes).DistinctBy(code => (code.Vehicle, Math.Floor(code.Day / Days.PerMonth)));
        var feed = Feed.Of(
            DemandSource.Diagnostic,
            parts: null,
            heard.Select(code => new Arrival(code.Day, Part: "")),
            _fleet.AsOfDay
        );
        return feed.StartingAt(LateStart.Of(codes, _fleet.Vehicles, Math.Min(_fleet.AsOfDay, feed.Inferred.End.Day)));
    }
}
