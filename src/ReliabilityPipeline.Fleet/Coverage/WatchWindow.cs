using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>The stretch of a vehicle's service in which a component's failures reach the records.</summary>
/// <param name="From">Entry into service, or <c>observedFrom</c> if that is later.</param>
/// <param name="Until">The end of the warranty cover; infinite if the cover has no limit.</param>
internal readonly record struct WatchWindow(Moment From, Moment Until)
{
    public static WatchWindow Of(FleetVehicle vehicle, ComponentRecord component, Odometer odometer) =>
        new(StartOfWatch(vehicle, odometer), EndOfCover(vehicle, component, odometer));

    /// <summary>When the watch begins on a part that was fitted at the given moment.</summary>
    public Moment EntryOf(Moment fitted)
    {
        var wasFittedUnwatched = From.Day > fitted.Day || (From.Day == fitted.Day && From.Usage > fitted.Usage);
        return wasFittedUnwatched ? new Moment(From.Day, Math.Max(From.Usage, fitted.Usage)) : fitted;
    }

    public bool Covers(Moment moment) => moment.Usage <= Until.Usage;

    private static Moment StartOfWatch(FleetVehicle vehicle, Odometer odometer)
    {
        if (vehicle.Record.ObservedFrom is { } observedFrom && Days.Of(observedFrom) > vehicle.InServiceDay)
        {
            return odometer.MomentAt(Days.Of(observedFrom));
        }

        return new Moment(vehicle.InServiceDay, odometer.Start);
    }

    /// <summary>The limit in months or the limit in usage, whichever the vehicle reaches first.</summary>
    private static Moment EndOfCover(FleetVehicle vehicle, ComponentRecord component, Odometer odometer)
    {
        var end = new Moment(double.PositiveInfinity, double.PositiveInfinity);
        if (component.Coverage?.Months is { } months)
        {
            var afterWholeMonths = Days.ToTime(vehicle.InServiceDay).AddMonths((int)months);
            var oddDays = months % 1 * Days.PerMonth;
            end = odometer.MomentAt(Days.Of(afterWholeMonths) + oddDays);
        }

        if (component.Coverage?.Usage is { } usageLimit && usageLimit < end.Usage)
        {
            end = new Moment(odometer.DayAt(usageLimit), usageLimit);
        }

        return end;
    }
}
