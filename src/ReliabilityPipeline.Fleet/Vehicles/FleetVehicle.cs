using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>A declared vehicle, with its day of entry into service known or imputed.</summary>
/// <remarks>Its dates are read for every part, and so are kept at hand. A copy's history has the same declaration.</remarks>
public sealed record FleetVehicle(VehicleHistory History, double InServiceDay)
{
    /// <summary>With every reading, even where <see cref="History"/> leaves out those of a day that is still open.</summary>
    public VehicleHistory Latest { get; } = History;

    public VehicleRecord Record => History.Declaration!;

    /// <summary>The vehicles that it stands for, itself included. It is 1 unless the fleet is sampled.</summary>
    public int Weight { get; init; } = 1;

    /// <summary>Infinite while no retirement is planned.</summary>
    public double RetiredDay { get; } =
        History.Declaration?.RetiredAt is { } retired ? Days.Of(retired) : double.PositiveInfinity;

    /// <summary>Null if it is not known.</summary>
    internal double? BuiltDay { get; } =
        History.Declaration?.BuiltAt is { } built && built != UnknownDelivery.Mark ? Days.Of(built) : null;

    /// <summary>Null unless its declaration says from when it was watched.</summary>
    internal double? ObservedFromDay { get; } = History.Declaration?.ObservedFrom is { } from ? Days.Of(from) : null;
}
