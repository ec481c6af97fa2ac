using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>Where one part's demand reaches the records: by source, and on each vehicle.</summary>
internal sealed class PartCoverage
{
    /// <summary>Codes stand in for missing claims unless so many claims show that too few failures set one.</summary>
    private const int ClaimsToJudgeCodes = 5;
    private const double LeastShareCoded = 0.7;

    /// <summary>A code this long before a claim is taken as its sign.</summary>
    private const double CodeLeadDays = 60;

    /// <summary>In their first month, codes mostly tell of faults that were there before anyone listened.</summary>
    private const double FirstHeardDays = Days.PerMonth;

    private readonly FleetSnapshot _fleet;
    private readonly ComponentRecord _component;
    private readonly FleetCoverage _coverage;
    private readonly PartFamily _family;
    private readonly string _part;
    private readonly ClaimsFeed _feed;

    private PartCoverage(FleetSnapshot fleet, ComponentRecord component, FleetCoverage coverage)
    {
        _fleet = fleet;
        _component = component;
        _coverage = coverage;
        _family = new PartFamily(fleet, component);
        _part = fleet.Supersession.Newest(component.Component);
        _feed = coverage.ClaimsFeedOf(_part);
        Claims = _feed.Feed.WindowOf(_part, fleet);
    }

    public SourceWindow Claims { get; }

    public bool HasClaims => Events.Any(one => one.Event.IsClaim);

    /// <summary>Null for a part that has had no fault code.</summary>
    public SourceWindow? Codes =>
        Events.Any(one => one.Event.Kind == EventKind.ConfirmedCode) ? _coverage.Codes.WindowOf(_part, _fleet) : null;

    /// <summary>The days on which a failure would be known, by a claim or by a code.</summary>
    public SourceWindow Failures => field ??= WindowOfFailures();

    /// <summary>The days on which all of the part's demand is on record.</summary>
    public SourceWindow Demand =>
        !HasIssueDemand ? Failures
        : HasClaims || Codes is not null ? Issues.Window.And(Failures)
        : Issues.Window;

    public Covers Covers => field ??= FindCovers();

    public WatchedIssues Issues =>
        field ??= new WatchedIssues(_fleet, _part, _coverage.LedgerFeedOf(_part), Claims, SpareDays());

    /// <summary>
    /// The feed's, for a part whose own claims are too few to show one. A declared end leaves none to infer.
    /// </summary>
    public double MeanDelayDays =>
        _feed.HasReportDates || !_feed.Feed.IsVouchedFor(_part, _fleet) ? _feed.MeanDelayDays : 0;

    public bool IsDelayInferred => MeanDelayDays > 0 && !_feed.HasReportDates;

    /// <summary>Whether a vehicle is still watched after its last reading.</summary>
    public bool OutlastsReadings => _feed.OutlastsReadings;

    /// <summary>Whether some of the part's demand is forecast from issues.</summary>
    public bool HasIssueDemand
    {
        get
        {
            // Where there are vehicles, a part with no issue of its own takes its demand from them.
            var hasLedger =
                _fleet.Vehicles.Count == 0
                    ? _fleet.Issues.ByPart.Count > 0
                    : _fleet.Issues.Of(_part).Count > 0 && Issues.Counted.Count > 0;
            return hasLedger && _part == _component.Component;
        }
    }

    /// <summary>
    /// Most of the part's events are then not at hand. Its issues are all taken as demand, and every window as one that
    /// may matter to it.
    /// </summary>
    private bool HasOnlySample => _fleet is { IsSampled: true, IsBasis: true };

    private IEnumerable<FleetEvent> Events =>
        _fleet.Events.EventsAbout(_family).Where(one => one.Day <= _fleet.AsOfDay);

    public static PartCoverage Of(FleetSnapshot fleet, ComponentRecord component) =>
        fleet.Shared.Of(component, () => new PartCoverage(fleet, component, FleetCoverage.Of(fleet)));

    /// <param name="odometer">The vehicle's, on the component's scale.</param>
    public WatchWindow On(int index, Odometer odometer)
    {
        var vehicle = _fleet.Vehicles[index];
        var firstDay = WatchWindow.FirstDay(vehicle, Failures.Start.Day);
        var from = firstDay > vehicle.InServiceDay ? odometer.MomentAt(firstDay) : new Moment(firstDay, odometer.Start);

        var warrantyEnd = EndOf(Covers.Present(vehicle, _fleet.AsOfDay), index, odometer);
        var coverEnd = warrantyEnd;
        foreach (var (limits, until) in Covers.IsLimited ? Covers.Past(vehicle, _fleet.AsOfDay) : [])
        {
            var end = EndOf(limits, index, odometer);
            coverEnd = end.Day < Math.Min(until, coverEnd.Day) ? end : coverEnd;
        }

        var lastWatched = Failures.End.Day < coverEnd.Day ? odometer.MomentAt(Failures.End.Day) : coverEnd;
        return new WatchWindow(from, lastWatched, Failures)
        {
            CoverEndDay = coverEnd.Day,
            WarrantyEndDay = warrantyEnd.Day,
        };
    }

    /// <summary>Those that its failures are known by.</summary>
    public IEnumerable<NamedWindow> FailureSources()
    {
        if (_fleet.Vehicles.Count > 0 && (HasClaims || (Codes is null && !HasIssueDemand)))
        {
            yield return new NamedWindow("Claims", Claims);
        }

        if (Codes is { } codes)
        {
            yield return new NamedWindow("Fault codes", codes);
        }
    }

    /// <summary>Its ledger, and each depot whose window differs from that.</summary>
    public IEnumerable<NamedWindow> IssueSources()
    {
        if (!HasIssueDemand)
        {
            return [];
        }

        var whole = Issues.Window;
        var apart = Issues.Depots.Where(depot =>
            depot.Window.Start != whole.Start
            || depot.Window.End != whole.End
            || depot.Window.Gaps.Count != whole.Gaps.Count
        );
        return
        [
            new NamedWindow("Issues", whole),
            .. apart.Select(depot => new NamedWindow($"Issues at {depot.Depot ?? "no named depot"}", depot.Window)),
        ];
    }

    /// <summary>Adds all that the part's windows take from other parts' records.</summary>
    public void AddTo(Digest digest)
    {
        digest.Add(MeanDelayDays).Add(IsDelayInferred ? 1 : 0).Add(OutlastsReadings ? 1 : 0);
        Claims.AddTo(digest);
        (HasOnlySample ? _coverage.Codes.WindowOf(_part, _fleet) : Codes)?.AddTo(digest);
        foreach (var rule in _feed.CoversOf(_component.Coverage).Concat(Covers.DeclaredFor(_fleet, _component)))
        {
            digest.Add(rule.ToString()).AddAll([rule.Since, rule.Until, rule.IsFirm ? 1 : 0]);
        }

        // A ledger that adds no demand still says how far the claims' spares are on record.
        if (HasIssueDemand || _fleet.Issues.Of(_part).Count > 0)
        {
            Issues.AddTo(digest);
        }
    }

    private Moment EndOf(CoverLimits limits, int index, Odometer odometer)
    {
        var isOwnScale = limits.Counter == _component.Scale;
        var day = limits.EndDay(
            _fleet.Vehicles[index],
            isOwnScale || limits.Usage is null ? odometer : _fleet.Counter(limits.Counter)[index]
        );
        var end = double.IsFinite(day) ? odometer.MomentAt(day) : new Moment(day, day);

        // A claim at exactly the limit is covered, which rounding must not undo.
        return isOwnScale && limits.Usage is { } usage && day == odometer.DayAt(usage) ? new Moment(day, usage) : end;
    }

    private SourceWindow WindowOfFailures()
    {
        if (Codes is not { } codes)
        {
            return Claims;
        }

        if (_fleet.AsOfDay - codes.Start.Day < FirstHeardDays)
        {
            return Claims;
        }

        if (!HasClaims)
        {
            return codes;
        }

        var codeDays = Events
            .Where(one => one.Event.Kind == EventKind.ConfirmedCode)
            .ToLookup(one => one.Vehicle, one => one.Day);
        var heard = Events.Where(one => one.Event.Kind == EventKind.Failure && codes.Contains(one.Day)).ToList();
        var coded = heard.Count(claim =>
            codeDays[claim.Vehicle].Any(new DaySpan(claim.Day - CodeLeadDays, claim.Day + 1).Contains)
        );
        var missesFailures = heard.Count >= ClaimsToJudgeCodes && coded < LeastShareCoded * heard.Count;
        return missesFailures ? Claims : Claims.Or(codes);
    }

    private Covers FindCovers()
    {
        var declared = Covers.DeclaredFor(_fleet, _component);
        var isSettled = declared.Exists(rule => rule.IsFirm && rule.IsForAll);
        return Covers.Of(_fleet, declared, isSettled ? [] : InferCovers());
    }

    private List<CoverRule> InferCovers()
    {
        var claims = Events.Where(one => one.Event.IsClaim).ToList();

        // A part that only sets codes is watched whatever the warranty says.
        if (claims.Count == 0 && Codes is not null)
        {
            return [];
        }

        // The feed's covers rest on more claims, so they hold unless the part shows something else.
        var shared = _feed.CoversOf(_component.Coverage).Where(rule => IsKeptTo(rule, claims)).ToList();
        var own = _component.ReplaceAtAge is null
            ? CoverSearch.Find(_fleet, _component.Scale, _family.IsCarriedBy, claims, Claims)
            : [];
        return own.TrueForAll(rule => shared.Exists(other => rule.Limits.IsMuchLike(other.Limits))) ? shared : own;
    }

    /// <summary>A part with failures of its own past the feed's cover has a longer one.</summary>
    private bool IsKeptTo(CoverRule rule, List<FleetEvent> claims)
    {
        var counter = _fleet.Counter(rule.Limits.Counter);
        var failures = claims.FindAll(claim =>
            claim.Event.Kind == EventKind.Failure
            && claim.Day <= rule.Until
            && rule.IsFor(_fleet.Vehicles[claim.Vehicle])
        );
        var past = failures.Count(claim =>
            claim.Day > rule.Limits.EndDay(_fleet.Vehicles[claim.Vehicle], counter[claim.Vehicle]) + 1
        );
        return past <= 1 + AbruptStop.LargestLeak * failures.Count;
    }

    private List<double> SpareDays() =>
        HasOnlySample ? [] : [.. Events.Where(one => one.Event.TakesSpare).Select(one => one.Day).Order()];
}
