using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>Which vehicles a <c>campaign</c> record is for.</summary>
internal static class CampaignScope
{
    public static double BuiltDay(FleetVehicle vehicle) => vehicle.BuiltDay ?? vehicle.InServiceDay;

    public static Func<FleetVehicle, bool> Of(CampaignRecord record)
    {
        var names = record.Vehicles?.ToHashSet(StringComparer.OrdinalIgnoreCase);
        var firstDay = record.BuiltFrom is { } from ? Days.Of(from) : double.NegativeInfinity;
        var lastDay =
            record.BuiltTo is { } to ? Days.Of(to.Date) + 1
            : names is null ? Days.Of(record.At.Date) + 1
            : double.PositiveInfinity;
        return vehicle =>
            (names?.Contains(vehicle.History.Id) ?? true)
            && (record.Models?.Contains(vehicle.Record.Model, StringComparer.OrdinalIgnoreCase) ?? true)
            && BuiltDay(vehicle) >= firstDay
            && BuiltDay(vehicle) < lastDay;
    }
}
