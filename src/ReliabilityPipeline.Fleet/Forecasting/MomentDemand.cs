using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Moments;
using ReliabilityPipeline.Fleet.Engines.Simulation;
using ReliabilityPipeline.Fleet.Learning.Hazard;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The forecast for a stored fleet, with every cause of demand and every layer of the hazard.</summary>
internal sealed class MomentDemand(
    DemandModel model,
    FleetState fleet,
    ForecastOptions options,
    CancellationToken cancellation
) : IDemandEngine
{
    /// <summary>Every draw is stepped through all the years, so this bounds the work.</summary>
    private const int MonthlyDraws = 48;

    /// <summary>
    /// A depot's own chance variation is wide beside the doubt about the model, so fewer draws serve.
    /// </summary>
    private const int DepotDraws = 160;

    /// <summary>Demand is sparse in a fleet of at least so many vehicles that needs at most so many spares.</summary>
    private const int SparseVehicles = 1000;

    private const int SparseSpares = 10;

    /// <summary>The demand by the horizon if it is sparse, as that of most parts in a catalogue is.</summary>
    private readonly Lazy<DemandByDraw?> _sparse = new(() => IfSparse(model, fleet, options.Horizon, cancellation));

    /// <summary>Past the horizon, their defects are let die away.</summary>
    public IReadOnlyList<DefectiveRange> BadRanges { get; init; } = [];

    private bool IsSparse => _sparse.Value is not null;

    private DemandByDraw AtHorizon => field ??= _sparse.Value ?? ByHorizon(model, fleet);

    public DemandDistribution OverHorizon() =>
        options.Engine == Engine.Exact ? AtHorizon.Distribution() : Simulator.Demand(Simulate([options.Horizon]))[0];

    public MonthlyDemand ByMonth(double[] days)
    {
        if (options.Engine == Engine.Simulation)
        {
            var runs = Simulate(days);
            return new MonthlyDemand(Simulator.Demand(runs), runs, Planned: null);
        }

        var thinned = AtHorizon.InOrder().Thinned(IsSparse ? MonthlyDraws / 2 : MonthlyDraws);
        var detail = IsSparse ? UnitDetail.Sparse : UnitDetail.Coarse;
        DemandByDraw[] DemandOf(FleetState vehicles, IReadOnlyList<double> byDays) =>
            MomentEngine.Demand(thinned, vehicles, byDays, detail, cancellation);

        var byMonth = DemandOf(fleet, days);
        foreach (var range in BadRanges)
        {
            range.LetRunOut(byMonth, fleet, days, options.Horizon, DemandOf);
        }

        return new MonthlyDemand(
            DemandByDraw.Distributions(byMonth),
            Runs: null,
            Planned: Array.ConvertAll(byMonth, month => month.Expected.Planned)
        );
    }

    public DemandDistribution[] ByVehicles(IReadOnlyList<IReadOnlyList<VehicleGroup>> subfleets)
    {
        var thinned = AtHorizon.InOrder().Thinned(DepotDraws);
        return [.. subfleets.Select(vehicles => ByHorizon(thinned, fleet with { Vehicles = vehicles }).Distribution())];
    }

    public ForecastReport Explain(ForecastReport report) =>
        report with
        {
            Breakdown = Breakdown(),
            Cover = fleet.HasLimitedCover ? Cover() : null,
            Methods = Methods(),
        };

    private static DemandByDraw? IfSparse(
        DemandModel model,
        FleetState fleet,
        double days,
        CancellationToken cancellation
    )
    {
        if (fleet.Vehicles.Sum(vehicles => vehicles.Count) < SparseVehicles)
        {
            return null;
        }

        var demand = MomentEngine.Demand(model, fleet, days, UnitDetail.Sparse, cancellation);
        return demand.Expected.Mean <= SparseSpares ? demand : null;
    }

    private List<MethodWeight> Methods()
    {
        var recent = model.WeightOfRecentDemand;
        var hazards = model.Draws.GroupBy(draw => draw.Method).OrderBy(draws => draws.Key);
        var methods = hazards.Select(draws => new MethodWeight(
            draws.Key,
            (1 - recent) * draws.Sum(draw => draw.Weight)
        ));
        return recent > 0 ? [.. methods, new MethodWeight(ForecastMethod.RecentDemand, recent)] : [.. methods];
    }

    private SimulatedRun[] Simulate(double[] days)
    {
        var simulator = new Simulator(model, fleet, days, AtHorizon.Expected.Mean * days[^1] / options.Horizon);
        return simulator.Run(options.RunsCosting(simulator.StepsPerRun), options.Seed, cancellation: cancellation);
    }

    private DemandByDraw ByHorizon(DemandModel draws, FleetState vehicles) =>
        MomentEngine.Demand(
            draws,
            vehicles,
            options.Horizon,
            IsSparse ? UnitDetail.Sparse : UnitDetail.Fine,
            cancellation
        );

    private DemandBreakdown Breakdown()
    {
        var expected = AtHorizon.Expected;
        var failures = Math.Min(expected.Repairs, expected.ForRepairs);
        return new DemandBreakdown(
            Failures: failures,
            ReplacedAlong: expected.ForRepairs - failures,
            PlannedSwaps: expected.Planned,
            NoFaultFound: expected.Other,
            AwaitingSpare: options.AwaitingSpare,
            OpenCodes: options.OpenCodes.Sum()
        );
    }

    /// <summary>The spares that are due already are on record, and count as inside.</summary>
    private CoverSplit Cover()
    {
        var inside = ByHorizon(model, fleet.UnderWarranty());
        return new CoverSplit(
            DemandRange.Of(options.WithSparesDue(inside.Distribution()), options.ServiceLevel),
            DemandRange.Of(AtHorizon.Less(inside).Distribution(), options.ServiceLevel)
        );
    }
}
