using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>A feed of claims, with what its parts show together of their delay and their cover.</summary>
internal sealed class ClaimsFeed
{
    /// <summary>A delay is rounded to this, so that one more claim seldom changes the other parts.</summary>
    private const double DelayStepDays = 10;

    /// <summary>
    /// Claims this long after their vehicles' last readings show that the watch goes on without readings.
    /// </summary>
    private const double UnreadDays = 45;
    private const int UnreadClaims = 5;

    private readonly FleetSnapshot _fleet;
    private readonly Memo _covers = new();

    /// <summary>In order of their days.</summary>
    private readonly List<(string Part, FleetEvent Claim)> _claims;

    /// <param name="numbers">The part numbers whose claims it brings.</param>
    public ClaimsFeed(FleetSnapshot fleet, IReadOnlySet<string>? parts, IEnumerable<string> numbers)
    {
        _fleet = fleet;
        var claims = numbers.SelectMany(fleet.Events.ClaimsFor, (number, claim) =>
            (Part: fleet.Supersession.Newest(number), Claim: claim)
        );
        _claims =
        [
            .. claims
                .Where(one => one.Claim.Day <= fleet.AsOfDay)
                .OrderBy(one => one.Claim.Day)
                .ThenBy(one => one.Claim.Vehicle),
        ];

        // A report dated after the clock has come all the same.
        var arrivals = _claims.Select(one => new Arrival(Math.Min(fleet.AsOfDay, one.Claim.Event.KnownDay), one.Part));
        var feed = Feed.Of(DemandSource.Warranty, parts, arrivals, fleet.AsOfDay);
        var endDay = Math.Min(fleet.AsOfDay, feed.Inferred.End.Day);
        Feed = feed.StartingAt(LateStart.Of(_claims.ConvertAll(one => one.Claim), fleet.Vehicles, endDay));

        var delays = _claims.ConvertAll(one => one.Claim.Event.KnownDay - one.Claim.Day);
        HasReportDates = delays.Count(delay => delay > 0) >= ReportingDelay.MinLateReports;
        MeanDelayDays = HasReportDates
            ? DelayStepDays * Math.Round(delays.Average() / DelayStepDays)
            : FadingClaims.MeanDelay(FailureArrivals(), endDay);
        OutlastsReadings = _claims.Where(one => IsLongUnread(one.Claim)).Skip(UnreadClaims - 1).Any();
    }

    public Feed Feed { get; }

    public bool HasReportDates { get; }

    /// <summary>From the dates of the reports, or else from how the newest claims thin out.</summary>
    public double MeanDelayDays { get; }

    /// <summary>Whether claims go on coming from vehicles whose readings have ended.</summary>
    public bool OutlastsReadings { get; }

    /// <summary>
    /// What the parts with one <c>coverage</c>, or none, show together. A slow one has no more to go by.
    /// </summary>
    public IReadOnlyList<CoverRule> CoversOf(WarrantyCoverage? coverage) =>
        _covers.Of(coverage, () => FindCovers(coverage));

    private List<CoverRule> FindCovers(WarrantyCoverage? coverage)
    {
        var parts = _claims
            .Select(one => one.Part)
            .Distinct()
            .Select(_fleet.Components.GetValueOrDefault)
            .OfType<ComponentRecord>();
        var alike = parts.Where(part => part.Coverage == coverage).ToDictionary(part => part.Component);
        if (alike.Count < 2)
        {
            return [];
        }

        var scale = alike
            .Values.CountBy(part => part.Scale)
            .OrderByDescending(scale => scale.Value)
            .ThenBy(scale => scale.Key, StringComparer.Ordinal)
            .First()
            .Key;
        var claims = _claims.Where(one => alike.ContainsKey(one.Part)).Select(one => one.Claim).ToList();

        // A model that never claims carries none of these parts.
        var models = claims.Select(claim => _fleet.Vehicles[claim.Vehicle].Record.Model).ToHashSet();
        return CoverSearch.Find(
            _fleet,
            scale,
            vehicle => models.Contains(vehicle.Record.Model),
            claims,
            Feed.WindowOf(null, _fleet)
        );
    }

    /// <summary>A campaign's swaps thin out by themselves.</summary>
    private Arrivals FailureArrivals() =>
        new(_claims.Where(one => one.Claim.Event.Kind != EventKind.Swap).Select(one => one.Claim.Day));

    private bool IsLongUnread(FleetEvent claim)
    {
        var reported = _fleet.Vehicles[claim.Vehicle].History.Tracks.Values.Where(track => !track.IsFromFailuresOnly);
        return reported.Max(track => (double?)(track.ReportsAlone ?? track).Days[^1]) < claim.Day - UnreadDays;
    }
}
