using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Convolution;
using ReliabilityPipeline.Fleet.Engines.Simulation;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>
/// The papers' forecast, in which a part's age alone decides its hazard and each failure takes one spare.
/// </summary>
internal sealed class ConvolutionDemand(
    ModelEnsemble model,
    FleetState fleet,
    ForecastOptions options,
    CancellationToken cancellation
) : IDemandEngine
{
    /// <summary>Every draw is worked out for every month, so this bounds the work.</summary>
    private const int MonthlyDraws = 48;

    /// <summary>And for every depot.</summary>
    private const int DepotDraws = 80;

    public DemandDistribution OverHorizon() =>
        options.Engine == Engine.Exact
            ? ConvolutionEngine.Demand(model, fleet, options.Horizon, cancellation)
            : Simulator.Demand(Simulate([options.Horizon]))[0];

    public MonthlyDemand ByMonth(double[] days)
    {
        // Failures and planned swaps differ in price, and the convolutions cannot tell them apart.
        var pricesPlannedSwaps = options.Costs is not null && fleet.ReplacesAtAnAge;
        if (options.Engine == Engine.Simulation || pricesPlannedSwaps)
        {
            var runs = Simulate(days);
            return new MonthlyDemand(Simulator.Demand(runs), runs, Planned: null);
        }

        var queries = Array.ConvertAll(days, day => new DemandQuery(day));
        var cumulative = ConvolutionEngine.Demand(model.Thinned(MonthlyDraws), fleet, queries, cancellation);
        return new MonthlyDemand(cumulative, Runs: null, Planned: null);
    }

    public DemandDistribution[] ByVehicles(IReadOnlyList<IReadOnlyList<VehicleGroup>> subfleets)
    {
        DemandQuery[] queries = [.. subfleets.Select(vehicles => new DemandQuery(options.Horizon, vehicles))];
        return queries.Length == 0
            ? []
            : ConvolutionEngine.Demand(model.Thinned(DepotDraws), fleet, queries, cancellation);
    }

    public ForecastReport Explain(ForecastReport report) => report;

    private SimulatedRun[] Simulate(double[] days)
    {
        var simulator = Simulator.ByAge(model, fleet, days);
        return simulator.Run(options.RunsCosting(simulator.StepsPerRun), options.Seed, cancellation: cancellation);
    }
}
