using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Simulation;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The cumulative demand at the end of each month.</summary>
/// <param name="Runs">The simulated futures behind it, if it was simulated.</param>
/// <param name="Planned">Otherwise the expected planned swaps within it, where there are any.</param>
internal sealed record MonthlyDemand(DemandDistribution[] Cumulative, SimulatedRun[]? Runs, double[]? Planned)
{
    /// <summary>The expected planned swaps, cumulative by month, however the demand was worked out.</summary>
    public double[] PlannedSwaps(int months)
    {
        if (Runs is null)
        {
            return Planned ?? new double[months];
        }

        double total = 0;
        return [.. Enumerable.Range(0, months).Select(month => total += Runs.Average(run => run.Planned[month]))];
    }
}

/// <summary>Works out one model's demand on one fleet, without the spares that are due already.</summary>
internal interface IDemandEngine
{
    DemandDistribution OverHorizon();

    /// <param name="days">The day on which each month ends.</param>
    MonthlyDemand ByMonth(double[] days);

    /// <summary>Over the horizon, for each of some parts of the fleet, such as its depots.</summary>
    DemandDistribution[] ByVehicles(IReadOnlyList<IReadOnlyList<VehicleGroup>> subfleets);

    /// <summary>Adds to a report what else this engine can tell of the demand.</summary>
    ForecastReport Explain(ForecastReport report);
}
