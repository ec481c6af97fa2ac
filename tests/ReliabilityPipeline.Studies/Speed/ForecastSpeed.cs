using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Convolution;
using ReliabilityPipeline.Fleet.Engines.Simulation;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Speed;

/// <summary>The exact engine's time against the simulator's, and how it grows with the fleet.</summary>
internal static class ForecastSpeed
{
    private const int SimulatedRuns = 20_000;

    // In the fleets that grow, ages are uniform and daily usage is gamma.
    private const double OldestAge = 80_000;
    private const double MeanDailyUse = 40;
    private const double UseVariation = 0.5;
    private const double HorizonDays = 90;

    public static void Run(int parts)
    {
        var mixture = ModelEnsemble.Known(new WeibullMixture(0.1, new Weibull(4, 1000), new Weibull(2, 2000)));
        var paperFleet = PaperFleet();
        var exactSeconds = Measure.Seconds(() => ConvolutionEngine.Demand(mixture, paperFleet, days: 1), runs: 41);
        var simulatedSeconds = Measure.Seconds(
            () => Simulator.ByAge(mixture, paperFleet, days: [1]).Run(SimulatedRuns, seed: 1),
            runs: 3
        );

        var random = new SeededRandom(1);
        var weibull = ModelEnsemble.Known(new Weibull(2.5, 60_000));
        var fewerParts = parts / 10;
        var smallFleetSeconds = TimeVariedFleet(weibull, fewerParts, random);
        var largeFleetSeconds = TimeVariedFleet(weibull, parts, random);

        Markdown.Header("Comparison", "First", "Second", "Ratio");
        Markdown.Row(
            $"mixture-0.1: {SimulatedRuns:N0} simulated runs against the exact engine",
            $"{simulatedSeconds:0.00} s",
            $"{exactSeconds * 1000:0.0} ms",
            $"{simulatedSeconds / exactSeconds:0}"
        );
        Markdown.Row(
            $"{parts:N0} parts against {fewerParts:N0}, each with its own age and usage",
            $"{largeFleetSeconds * 1000:0} ms",
            $"{smallFleetSeconds * 1000:0} ms",
            $"{largeFleetSeconds / smallFleetSeconds:0.0}"
        );
    }

    /// <summary>Eight groups of 50 new parts, used for 13,000, 14,000, … 20,000 in the one period forecast.</summary>
    private static FleetState PaperFleet()
    {
        var uses = Enumerable.Range(13, 8).Select(thousands => new VehicleUse(1000 * thousands));
        var groups = uses.Select(use => new VehicleGroup(Count: 50, Ages: [0], use));
        return new FleetState(UsageProcess.Steady, [.. groups]);
    }

    /// <summary>The seconds to forecast a fleet in which each part has its own age and usage.</summary>
    private static double TimeVariedFleet(ModelEnsemble model, int parts, SeededRandom random)
    {
        var groups = new List<VehicleGroup>(parts);
        for (var part = 0; part < parts; part++)
        {
            var age = OldestAge * random.NextDouble();
            var use = new VehicleUse(MeanDailyUse * random.NextFactor(UseVariation));
            groups.Add(new VehicleGroup(Count: 1, Ages: [age], use));
        }

        var fleet = new FleetState(UsageProcess.Steady, [.. groups]);
        return Measure.Seconds(() => ConvolutionEngine.Demand(model, fleet, HorizonDays));
    }
}
