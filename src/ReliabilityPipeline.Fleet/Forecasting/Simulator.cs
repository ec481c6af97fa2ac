using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>One simulated future: the failures and the planned replacements between one checkpoint and the next.</summary>
public sealed record SimulatedRun(int[] Failures, int[] Planned);

/// <summary>
/// Algorithm 1 of Ducros and Pamphile, with each part's age carried and its first life drawn given that age. Every run has
/// its own random stream, so the result is the same on any number of threads.
/// </summary>
public static class Simulator
{
    /// <summary>About two minutes of work on two cores.</summary>
    public const double MaxSteps = 5e9;

    /// <summary>The draws and usage steps that one run takes, roughly.</summary>
    public static double StepsPerRun(ModelEnsemble model, FleetState fleet, IReadOnlyList<double> days)
    {
        var renewals = ExactEngine.CheckSize(model.PlugIn, fleet, days[^1]);
        return fleet.Vehicles.Sum(group =>
            group.Count * (group.Ages.Length * (1 + renewals) + days.Count + days[^1] / Days.PerMonth)
        );
    }

    /// <param name="days">Rising checkpoints.</param>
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
        var steps = runs * StepsPerRun(model, fleet, days);
        InvalidInputException.ThrowUnless(
            steps <= MaxSteps,
            $"{runs} runs of this fleet would take about {steps:0.0e+0} steps, above the limit of {MaxSteps:0e+0}; use fewer runs or the exact engine"
        );
        double reached = 0;
        double[] upTo = [.. model.Draws.Select(draw => reached += draw.Weight)];
        var random = new SeededRandom(seed);
        return Workers.Map(
            runs,
            run =>
            {
                // Runs are dealt to the draws in proportion, which removes one source of noise.
                var found = Array.BinarySearch(upTo, (run + 0.5) / runs * reached);
                return OneRun(model.Draws[found < 0 ? ~found : found].Model, fleet, days, random.Fork(run));
            },
            cancellation,
            threads
        );
    }

    /// <summary>The cumulative demand at each checkpoint.</summary>
    public static DemandDistribution[] Demand(IReadOnlyList<SimulatedRun> runs)
    {
        var totals = new int[runs.Count];
        return
        [
            .. runs[0]
                .Failures.Select(
                    (_, checkpoint) =>
                    {
                        for (var run = 0; run < totals.Length; run++)
                        {
                            totals[run] += runs[run].Failures[checkpoint] + runs[run].Planned[checkpoint];
                        }
                        return DemandDistribution.OfCounts(totals);
                    }
                ),
        ];
    }

    private static SimulatedRun OneRun(
        LifeDistribution model,
        FleetState fleet,
        IReadOnlyList<double> days,
        SeededRandom random
    )
    {
        var run = new SimulatedRun(new int[days.Count], new int[days.Count]);
        double[] inService = new double[days.Count],
            usage = new double[days.Count];
        foreach (var group in fleet.Vehicles)
        {
            for (var i = 0; i < days.Count; i++)
            {
                inService[i] = group.DaysInService(days[i]);
            }

            for (long vehicle = 0; vehicle < group.Count; vehicle++)
            {
                fleet.Usage.Simulate(group.Use, inService, usage, random);
                for (var part = 0; part < group.Ages.Length && usage[^1] > 0; part++)
                {
                    OnePart(model, fleet, group.Ages[part], usage, run, random);
                }
            }
        }

        return run;
    }

    private static void OnePart(
        LifeDistribution model,
        FleetState fleet,
        double age,
        double[] usage,
        SimulatedRun run,
        SeededRandom random
    )
    {
        var life = age == 0 ? model.Sample(random) : FirstLife(model, age, usage[^1], random);
        var checkpoint = 0;
        for (
            double used = 0;
            (used += Math.Max(0, Math.Min(life, fleet.ReplaceAtAge) - age)) <= usage[^1];
            (age, life) = (0, model.Sample(random))
        )
        {
            while (usage[checkpoint] < used || usage[checkpoint] == 0)
            {
                checkpoint++;
            }

            (life < fleet.ReplaceAtAge ? run.Failures : run.Planned)[checkpoint]++;
            if (!fleet.Renews)
            {
                return;
            }
        }
    }

    /// <summary>Most parts outlast the horizon, and one comparison shows that without inverting the survival function.</summary>
    private static double FirstLife(LifeDistribution model, double age, double usage, SeededRandom random)
    {
        var (remaining, target) = (model.After(age), -random.NextExponential());
        return remaining.LogSurvival(usage) > target
            ? double.PositiveInfinity
            : age + Math.Min(remaining.AgeAtLogSurvival(target), usage);
    }
}
