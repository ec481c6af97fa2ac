using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Usage;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary><paramref name="Count"/> alike but independent vehicles. The parts of one vehicle share its usage.</summary>
/// <param name="Ages">The present age of each part.</param>
/// <param name="StartDay">Days from now to delivery.</param>
/// <param name="EndDay">Days from now to retirement.</param>
public sealed record VehicleGroup(
    long Count,
    double[] Ages,
    VehicleUse Use,
    double StartDay = 0,
    double EndDay = double.PositiveInfinity,
    string? Depot = null
)
{
    public double DaysInService(double horizonDays) =>
        double.MaxNative(0, double.MinNative(horizonDays, EndDay) - StartDay);
}

/// <summary>Where a forecast starts from.</summary>
public sealed record FleetState(UsageProcess Usage, IReadOnlyList<VehicleGroup> Vehicles)
{
    /// <summary>A part that reaches this age is replaced, which takes a spare too.</summary>
    public double ReplaceAtAge { get; init; } = double.PositiveInfinity;

    /// <summary>False counts first failures only.</summary>
    public bool Renews { get; init; } = true;

    /// <summary>How a vehicle yet to be delivered is used.</summary>
    public VehicleUse NewVehicle { get; init; } = new(1);

    public int PartsPerVehicle { get; init; } = 1;

    public static FleetState Of(ComponentHistory history)
    {
        var (fleet, now) = (history.Fleet, history.Fleet.AsOfDay);
        var usage = fleet.Usage(history.Counter);
        return new FleetState(
            usage.Process,
            [
                .. history.Fitted.Select(parts =>
                {
                    var vehicle = fleet.Vehicles[parts.Vehicle];
                    return new VehicleGroup(
                        1,
                        parts.Ages,
                        usage.Vehicles[parts.Vehicle],
                        Math.Max(0, vehicle.InServiceDay - now),
                        vehicle.RetiredDay - now,
                        vehicle.Record.Depot
                    );
                }),
            ]
        )
        {
            NewVehicle = usage.NewVehicle,
            PartsPerVehicle = history.Component.PerVehicle,
        };
    }
}
