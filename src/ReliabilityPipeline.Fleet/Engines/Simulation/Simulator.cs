using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Engines.Simulation;

/// <summary>
/// One simulated future: the failures and the planned replacements between one checkpoint and the next.
/// </summary>
internal sealed record SimulatedRun(int[] Failures, int[] Planned);

/// <summary>
/// Algorithm 1 of Ducros and Pamphile, with each part's age carried and its first life drawn given that age. Every run
/// has its own random stream, so the result is the same on any number of threads.
/// </summary>
internal static class Simulator
{
    /// <summary>About two minutes of work on two cores.</summary>
    public const double MaxSteps = 5e9;

    /// <summary>The draws and usage steps that one run takes, roughly.</summary>
    public static double StepsPerRun(ModelEnsemble model, FleetState fleet, IReadOnlyList<double> days)
    {
        var renewals = DemandLimits.Check(model.PlugIn, fleet, days[^1]);
        var months = days[^1] / Days.PerMonth;

        // A minimally repaired part takes one draw for each checkpoint, however often it fails.
        var drawsPerPart = fleet.KeepsAgeAtFailure ? days.Count : 1 + renewals;

        double steps = 0;
        foreach (var group in fleet.Vehicles)
        {
            var livesPerVehicle = group.Ages.Length * drawsPerPart;
            steps += group.Count * (livesPerVehicle + days.Count + months);
        }

        return steps;
    }

    /// <param name="days">Rising checkpoints.</param>
    /// <exception cref="InvalidInputException">The demand is impossibly large, or the runs too many.</exception>
    public static SimulatedRun[] Run(
        ModelEnsemble model,
        FleetState fleet,
        IReadOnlyList<double> days,
        int runs,
        long seed,
        int? threads = null,
        CancellationToken cancellation = default
    )
    {
        var weights = model.Draws.Select(draw => draw.Weight);
        SimulatedRun Simulate(int draw, SeededRandom random) => OneRun(model.Draws[draw].Model, fleet, days, random);

        return Deal(weights, runs, StepsPerRun(model, fleet, days), seed, Simulate, threads, cancellation);
    }

    /// <summary>
    /// Deals the runs to the draws in proportion to their weights, which removes one source of noise.
    /// </summary>
    /// <exception cref="InvalidInputException">The runs are too many.</exception>
    internal static SimulatedRun[] Deal(
        IEnumerable<double> weights,
        int runs,
        double stepsPerRun,
        long seed,
        Func<int, SeededRandom, SimulatedRun> simulate,
        int? threads,
        CancellationToken cancellation
    )
    {
        var steps = runs * stepsPerRun;
        InvalidInputException.ThrowUnless(
            steps <= MaxSteps,
            $"{runs} runs of this fleet would take about {steps:0.0e+0} steps, above the limit of {MaxSteps:0e+0}; "
                + "use fewer runs or the exact engine"
        );

        var cumulativeWeights = CumulativeWeights([.. weights]);
        var random = new SeededRandom(seed);

        SimulatedRun Simulate(int run)
        {
            var position = (run + 0.5) / runs * cumulativeWeights[^1];
            var found = Array.BinarySearch(cumulativeWeights, position);
            var draw = found < 0 ? ~found : found;
            return simulate(draw, random.Fork(run));
        }

        return Workers.Map(runs, Simulate, cancellation, threads);
    }

    /// <summary>The cumulative demand at each checkpoint.</summary>
    public static DemandDistribution[] Demand(IReadOnlyList<SimulatedRun> runs)
    {
        var demands = new DemandDistribution[runs[0].Failures.Length];
        var totals = new int[runs.Count];
        for (var checkpoint = 0; checkpoint < demands.Length; checkpoint++)
        {
            for (var run = 0; run < totals.Length; run++)
            {
                totals[run] += runs[run].Failures[checkpoint] + runs[run].Planned[checkpoint];
            }

            demands[checkpoint] = DemandDistribution.OfCounts(totals);
        }

        return demands;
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

    private static SimulatedRun OneRun(
        LifeDistribution model,
        FleetState fleet,
        IReadOnlyList<double> days,
        SeededRandom random
    )
    {
        var run = new SimulatedRun(Failures: new int[days.Count], Planned: new int[days.Count]);
        var daysInService = new double[days.Count];
        var usage = new double[days.Count];
        foreach (var group in fleet.Vehicles)
        {
            for (var i = 0; i < days.Count; i++)
            {
                daysInService[i] = group.DaysInService(days[i]);
            }

            for (long vehicle = 0; vehicle < group.Count; vehicle++)
            {
                fleet.Usage.Simulate(group.Use, daysInService, usage, random);
                var isUsed = usage[^1] > 0;
                if (!isUsed)
                {
                    continue;
                }

                foreach (var age in group.Ages)
                {
                    if (fleet.KeepsAgeAtFailure)
                    {
                        OneRepairedPart(model, fleet, age, usage, run, random);
                    }
                    else
                    {
                        OnePart(model, fleet, age, usage, run, random);
                    }
                }
            }
        }

        return run;
    }

    /// <summary>Adds the replacements of one part, and of its successors, to the run.</summary>
    /// <param name="usage">The vehicle's usage from now to each checkpoint.</param>
    private static void OnePart(
        LifeDistribution model,
        FleetState fleet,
        double age,
        double[] usage,
        SimulatedRun run,
        SeededRandom random
    )
    {
        var totalUsage = usage[^1];
        var life = age == 0 ? model.Sample(random) : FirstLife(model, age, totalUsage, random);
        var replacedAt = UsageUntilReplaced(fleet, life, age);
        var checkpoint = 0;
        while (replacedAt <= totalUsage)
        {
            // A part that is already overdue still waits until its vehicle is used.
            while (usage[checkpoint] < replacedAt || usage[checkpoint] == 0)
            {
                checkpoint++;
            }

            var counts = life < fleet.ReplaceAtAge ? run.Failures : run.Planned;
            counts[checkpoint]++;
            if (!fleet.Renews)
            {
                return;
            }

            life = model.Sample(random);
            replacedAt += UsageUntilReplaced(fleet, life, age: 0);
        }
    }

    /// <summary>Under minimal repair, a part's failures between checkpoints are independent Poisson counts.</summary>
    private static void OneRepairedPart(
        LifeDistribution model,
        FleetState fleet,
        double age,
        double[] usage,
        SimulatedRun run,
        SeededRandom random
    )
    {
        MinimalRepair before = default;
        for (var checkpoint = 0; checkpoint < usage.Length; checkpoint++)
        {
            var reached = MinimalRepair.Over(model, age, usage[checkpoint], fleet.ReplaceAtAge);
            var expected = reached.Failures - before.Failures;
            run.Failures[checkpoint] += expected > 0 ? Poisson.Sample(random, expected) : 0;
            run.Planned[checkpoint] += reached.Swaps - before.Swaps;
            before = reached;
        }
    }

    private static double UsageUntilReplaced(FleetState fleet, double life, double age) =>
        Math.Max(0, Math.Min(life, fleet.ReplaceAtAge) - age);

    /// <summary>The whole life of a part that has reached this age; infinite if it outlasts the usage.</summary>
    private static double FirstLife(LifeDistribution model, double age, double usage, SeededRandom random)
    {
        var remaining = model.After(age);
        var logSurvivalAtFailure = -random.NextExponential();

        // Most parts outlast the horizon, and one comparison shows that without inverting the survival function.
        if (remaining.LogSurvival(usage) > logSurvivalAtFailure)
        {
            return double.PositiveInfinity;
        }

        return age + Math.Min(remaining.AgeAtLogSurvival(logSurvivalAtFailure), usage);
    }
}
