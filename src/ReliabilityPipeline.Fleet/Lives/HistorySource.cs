using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Pooling;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>
/// What a component's history is played from: its events up to some day, and the vehicles to play them on.
/// </summary>
internal sealed class HistorySource
{
    /// <summary>With fewer, no method tells cohorts apart, so the pools need not.</summary>
    public const int RemovalsForCohorts = 3;

    /// <summary>Of the vehicles whose own records reach past the view's day.</summary>
    private readonly Dictionary<int, Odometer> _laterOdometers = [];

    private HistorySource(
        FleetSnapshot fleet,
        ComponentRecord component,
        PartFamily family,
        FleetView view,
        double asOfDay,
        bool isPooled,
        int? playedAlone = null
    )
    {
        Fleet = fleet;
        Component = component;
        Family = family;
        View = view;
        AsOfDay = asOfDay;
        Events = new ComponentEvents(fleet, component, family, asOfDay);
        Coverage = PartCoverage.Of(fleet, component);
        var ownDelay = ReportingDelay.Estimate([.. Events.Removals], Math.Min(asOfDay, Coverage.Claims.End.Day));
        Delay = fleet.Options.CorrectsReportingDelay
            ? ownDelay ?? ReportingDelay.WithMean(Coverage.MeanDelayDays)
            : null;

        var touched = Events.Vehicles.ToHashSet();
        if (playedAlone is { } wanted)
        {
            touched.Add(wanted);
        }

        var needsCohorts = Events.Removals.Count() >= RemovalsForCohorts;
        var standIns = isPooled
            ? view.StandIns(touched, needsCohorts)
            : StandIn.Each(Enumerable.Range(0, fleet.Vehicles.Count), fleet.Vehicles);
        StandIns = [.. standIns.Where(standIn => family.IsCarriedBy(fleet.Vehicles[standIn.Vehicle]))];

        // A claim's own reading counts, so the odometers of the vehicles that have events must reach their claims.
        foreach (var vehicle in view.IsCheckpoint ? touched : [])
        {
            var track = fleet.Counter(component.Scale)[vehicle].Track?.Until(asOfDay);
            if (track is not null && view.Counter[vehicle].Track is not { IsFromFailuresOnly: false })
            {
                var known = view.Counter[vehicle];
                _laterOdometers[vehicle] = new Odometer(
                    track,
                    known.Origin,
                    track.RecentRate(known.Origin) ?? known.Rate
                );
            }
        }
    }

    public FleetSnapshot Fleet { get; }

    public ComponentRecord Component { get; }

    public PartFamily Family { get; }

    public FleetView View { get; }

    public double AsOfDay { get; }

    public ComponentEvents Events { get; }

    public PartCoverage Coverage { get; }

    public ReportingDelay? Delay { get; }

    /// <summary>Those that carry the component.</summary>
    public IReadOnlyList<StandIn> StandIns { get; }

    /// <summary>By vehicle, its index among the stand-ins.</summary>
    public Dictionary<int, int> Places =>
        field ??= StandIns.Index().ToDictionary(played => played.Item.Vehicle, played => played.Index);

    public static HistorySource Exact(FleetSnapshot fleet, ComponentRecord component) =>
        Today(fleet.For(component), component, isPooled: false);

    /// <summary>Parts that are measured for wear are each listed by name, and so are never pooled.</summary>
    public static HistorySource Pooled(FleetSnapshot fleet, ComponentRecord component, int? playedAlone) =>
        Today(fleet.For(component), component, isPooled: component.Thresholds is null, playedAlone);

    /// <summary>Null if the checkpoint would leave out too much.</summary>
    /// <param name="fleet">With the component's own vehicles.</param>
    /// <param name="reachesOwnRecords">Whether it runs on from the checkpoint to the component's newest event.</param>
    public static HistorySource? AtCheckpoint(FleetSnapshot fleet, ComponentRecord component, bool reachesOwnRecords)
    {
        var view = FleetView.Of(fleet, component.Scale, Checkpoints.Latest(component.Component, fleet.AsOfDay));
        if (!view.IsFairForToday)
        {
            return null;
        }

        var family = new PartFamily(fleet, component);
        var asOfDay = reachesOwnRecords ? Math.Max(view.Day, fleet.Events.NewestDayAbout(family)) : view.Day;
        return new HistorySource(fleet, component, family, view, Math.Min(asOfDay, fleet.AsOfDay), isPooled: true);
    }

    public Odometer OdometerOf(int vehicle) =>
        _laterOdometers.Count > 0 && _laterOdometers.TryGetValue(vehicle, out var own) ? own : View.Counter[vehicle];

    private static HistorySource Today(
        FleetSnapshot fleet,
        ComponentRecord component,
        bool isPooled,
        int? playedAlone = null
    ) =>
        new(
            fleet,
            component,
            new PartFamily(fleet, component),
            FleetView.Of(fleet, component.Scale, null),
            fleet.AsOfDay,
            isPooled,
            playedAlone
        );
}
