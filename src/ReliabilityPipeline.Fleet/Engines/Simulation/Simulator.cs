using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Engines.Simulation;

/// <summary>One simulated future: the failures and the planned replacements between one checkpoint and the next.</summary>
internal sealed record SimulatedRun(int[] Failures, int[] Planned);

/// <summary>Takes a <see cref="DemandModel"/> and a fleet, and gives many simulated futures of its demand.</summary>
/// <remarks>
/// Where age alone decides, this is Algorithm 1 of Ducros and Pamphile, with each part's first life drawn given its age.
/// It shares no arithmetic with the other engines, and so checks them. Every run has its own random stream, so the
/// result is the same on any number of threads.
/// </remarks>
internal sealed class Simulator
{
    /// <summary>About two minutes of work on two cores.</summary>
    private const double MaxSteps = 5e9;

    /// <summary>Of all runs together. Each is kept, so this bounds their memory.</summary>
    private const double MaxCheckpoints = 5e7;

    /// <summary>Following the calendar costs about this many steps of a plain life.</summary>
    private const double StepsInCalendarMonth = 4;

    private readonly DemandModel _model;
    private readonly FleetState _fleet;
    private readonly IReadOnlyList<double> _days;

    /// <param name="days">Rising checkpoints.</param>
    /// <param name="replacements">About how many there are by the last of them, which bounds the work.</param>
    public Simulator(DemandModel model, FleetState fleet, IReadOnlyList<double> days, double replacements)
    {
        _model = model;
        _fleet = fleet;
        _days = days;
        StepsPerRun = StepsFor(replacements);
    }

    /// <summary>The draws and usage steps that one run takes, roughly.</summary>
    public double StepsPerRun { get; }

    /// <summary>As in the papers: a part's age alone decides its hazard, and each failure takes one spare.</summary>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public static Simulator ByAge(ModelEnsemble life, FleetState fleet, IReadOnlyList<double> days)
    {
        var renewals = DemandLimits.Check(life.PlugIn, fleet, days[^1]);
        var isEverReplaced = !fleet.KeepsAgeAtFailure || fleet.ReplacesAtAnAge;
        var replacements = isEverReplaced ? renewals * fleet.Parts : 0;

        var model = new DemandModel([.. life.Draws.Select(DemandDraw.Of)]);
        var alike = fleet.Vehicles.Select(group => group with { Traits = VehicleTraits.Unknown });
        return new Simulator(model, fleet with { Vehicles = [.. alike] }, days, replacements);
    }

    /// <summary>The cumulative demand at each checkpoint.</summary>
    public static DemandDistribution[] Demand(IReadOnlyList<SimulatedRun> runs)
    {
        var demands = new DemandDistribution[runs[0].Failures.Length];
        var totals = new int[runs.Count];
        double counts = 0;
        for (var checkpoint = 0; checkpoint < demands.Length; checkpoint++)
        {
            for (var run = 0; run < totals.Length; run++)
            {
                totals[run] += runs[run].Failures[checkpoint] + runs[run].Planned[checkpoint];
            }

            counts += totals.Max() - totals.Min();
            DemandLimits.CheckCounts(held: counts);
            demands[checkpoint] = DemandDistribution.OfCounts(totals);
        }

        return demands;
    }

    /// <summary>Deals the runs to the draws in proportion to their weights, which removes one source of noise.</summary>
    /// <exception cref="InvalidInputException">The runs are too many.</exception>
    public SimulatedRun[] Run(int runs, long seed, int? threads = null, CancellationToken cancellation = default)
    {
        var steps = runs * StepsPerRun;
        InvalidInputException.ThrowUnless(
            steps <= MaxSteps,
            $"{runs} runs of this fleet would take about {steps:0.0e+0} steps, above the limit of {MaxSteps:0e+0}; "
                + "use fewer runs or the exact engine"
        );

        InvalidInputException.ThrowUnless(
            (double)runs * _days.Count <= MaxCheckpoints,
            $"{runs} runs of {_days.Count} months are above the limit of {MaxCheckpoints:0e+0} months; use fewer runs"
        );

        var cumulativeWeights = CumulativeWeights([.. _model.Draws.Select(draw => draw.Weight)]);
        var random = new SeededRandom(seed);

        SimulatedRun Simulate(int run)
        {
            var position = (run + 0.5) / runs * cumulativeWeights[^1];
            var found = Array.BinarySearch(cumulativeWeights, position);
            var draw = _model.Draws[found < 0 ? ~found : found];
            return SimulatedFuture.Run(_model, draw, _fleet, _days, random.Fork(run));
        }

        return Workers.Map(runs, Simulate, cancellation, threads);
    }

    private static double[] CumulativeWeights(IReadOnlyList<double> weights)
    {
        var cumulative = new double[weights.Count];
        double reached = 0;
        for (var i = 0; i < cumulative.Length; i++)
        {
            reached += weights[i];
            cumulative[i] = reached;
        }

        return cumulative;
    }

    private double StepsFor(double replacements)
    {
        var days = _days.Count + _days[^1] / Days.PerMonth;
        var ofUsage = days * _fleet.Vehicles.Sum(group => group.Count);
        if (_model.Draws.Any(draw => draw.FollowsCalendar))
        {
            return ofUsage + StepsInCalendarMonth * (_fleet.Parts * days + replacements);
        }

        // A minimally repaired part takes one draw for each checkpoint, however often it fails.
        var drawsPerPart = _fleet.KeepsAgeAtFailure ? _days.Count : 1;
        return ofUsage + _fleet.Parts * drawsPerPart + replacements;
    }
}
