using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>A declared vehicle, with its day of entry into service known or imputed.</summary>
public sealed record FleetVehicle(VehicleHistory History, double InServiceDay)
{
    /// <summary>With every reading, even where <see cref="History"/> leaves out those of a day that is still open.</summary>
    public VehicleHistory Latest { get; } = History;

    public VehicleRecord Record => History.Declaration!;

    /// <summary>The vehicles that it stands for, itself included. It is 1 unless the fleet is sampled.</summary>
    public int Weight { get; init; } = 1;

    /// <summary>Infinite while no retirement is planned.</summary>
    public double RetiredDay => Record.RetiredAt is { } retired ? Days.Of(retired) : double.PositiveInfinity;
}
