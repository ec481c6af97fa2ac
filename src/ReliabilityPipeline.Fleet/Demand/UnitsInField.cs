using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>The fleet of a component that is on no declared vehicle, as a warranty summary counts it.</summary>
internal static class UnitsInField
{
    /// <summary>Null if there is none. Only on the calendar is it known how fast such units age.</summary>
    public static FleetState? Of(ComponentHistory history)
    {
        if (history.Vehicles > 0 || !history.Counter.IsCalendar)
        {
            return null;
        }

        var oneADay = new VehicleUse(Level: 1);
        var shipments = history
            .Fleet.RecordsOf<LifetimeRecord>(history.Component.Component)
            .Where(record => record.InService > 0)
            .Select(record => new VehicleGroup(record.InService!.Value, [record.ToLifetime().Lower], oneADay))
            .ToList();
        return shipments.Count == 0
            ? null
            : new FleetState(UsageProcess.Steady, shipments).MaintainedAs(history.Component);
    }

    public static string Caution(FleetState units) =>
        $"The level covers the {units.Vehicles.Sum(shipment => shipment.Count)} units shipped so far, all taken to be "
        + "still in use. Later shipments will add to the demand.";
}
