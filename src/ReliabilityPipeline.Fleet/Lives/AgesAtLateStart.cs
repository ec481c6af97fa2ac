using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>
/// Where the records start on vehicles that have outlived their first parts, those were replaced unseen. Taken as the
/// originals, they would seem to last for ever, and each new part to be safe for years.
/// </summary>
/// <param name="MeanLife">A part's usage for each removal on record.</param>
internal sealed record AgesAtLateStart(double MeanLife)
{
    /// <summary>
    /// The mean age of the parts in service is half of their mean life if all wear out together, and all of it if none
    /// do.
    /// </summary>
    private const double ShareOfLife = 0.65;

    /// <summary>Fewer give no mean life to go by.</summary>
    private const int FewestRemovals = 10;

    /// <summary>Null unless the records start late, and a failure renews the part.</summary>
    public static AgesAtLateStart? Of(HistorySource source)
    {
        var component = source.Component;
        var window = source.Coverage.Failures;
        if (
            !double.IsFinite(window.Start.Day)
            || component.Repair == RepairEffect.Minimal
            || component.Thresholds is not null
        )
        {
            return null;
        }

        var removals = source.Events.Removals.Count(removal => window.Contains(Days.Of(removal.First.At)));
        var usage = source.StandIns.Sum(standIn => standIn.Count * WatchedUsage(source, standIn.Vehicle));
        return removals < FewestRemovals ? null : new AgesAtLateStart(usage * component.PerVehicle / removals);
    }

    /// <summary>When a vehicle's parts are taken to have been fitted; null if they may well be the originals.</summary>
    public Moment? FittedOn(FleetVehicle vehicle, Odometer odometer, WatchWindow window)
    {
        // A vehicle's own observedFrom comes with true ages, as in a register of assets.
        if (vehicle.Record.ObservedFrom is not null || window.From.Usage - odometer.Start <= MeanLife)
        {
            return null;
        }

        var usage = window.From.Usage - ShareOfLife * MeanLife;
        return new Moment(odometer.DayAt(usage), usage);
    }

    private static double WatchedUsage(HistorySource source, int vehicle)
    {
        var odometer = source.OdometerOf(vehicle);
        var window = source.Coverage.On(vehicle, odometer);
        var lastDay = Math.Min(Math.Min(source.AsOfDay, window.Until.Day), source.Fleet.Vehicles[vehicle].RetiredDay);
        return Math.Max(0, odometer.At(lastDay) - window.From.Usage);
    }
}
