using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>The stretch of one vehicle's service in which a component's failures reach the records.</summary>
/// <param name="From">Entry into service, or the start of the records if that is later.</param>
/// <param name="Until">The end of the cover or of the records; infinite if neither ends.</param>
/// <param name="Source">The days on which the records are complete, for any vehicle.</param>
internal readonly record struct WatchWindow(Moment From, Moment Until, SourceWindow Source)
{
    /// <summary>When its failures ceased to be claimed, or will; infinite if never.</summary>
    public double CoverEndDay { get; init; }

    /// <summary>The same under today's terms, which is later if they were extended after that.</summary>
    public double WarrantyEndDay { get; init; }

    /// <summary>A vehicle's own <c>observedFrom</c> overrules the start of the records.</summary>
    public static double FirstDay(FleetVehicle vehicle, double recordsStart) =>
        Math.Max(vehicle.InServiceDay, vehicle.ObservedFromDay ?? recordsStart);

    /// <summary>When the watch begins on a part that was fitted at the given moment.</summary>
    public Moment EntryOf(Moment fitted)
    {
        var wasFittedUnwatched = From.Day > fitted.Day || (From.Day == fitted.Day && From.Usage > fitted.Usage);
        return wasFittedUnwatched ? new Moment(From.Day, Math.Max(From.Usage, fitted.Usage)) : fitted;
    }

    public bool HasEndedBy(Moment moment) => moment.Usage > Until.Usage || moment.Day > Source.End.Day;

    public bool Contains(Moment moment) => moment.Day >= From.Day && !HasEndedBy(moment) && !IsInGap(moment.Day);

    public bool IsInGap(double day) => Source.Gaps.Any(gap => gap.Contains(day));
}
