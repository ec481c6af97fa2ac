using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Speed;

internal static class ForecastSpeed
{
    public static void Run(int parts)
    {
        var mixture = ModelEnsemble.Known(new WeibullMixture(0.1, new Weibull(4, 1000), new Weibull(2, 2000)));
        var paper = new FleetState(
            UsageProcess.Steady,
            [
                .. Enumerable
                    .Range(13, 8)
                    .Select(thousands => new VehicleGroup(50, [0], new VehicleUse(1000 * thousands))),
            ]
        );
        double exact = Measure.Seconds(() => ExactEngine.Demand(mixture, paper, 1), 41),
            simulated = Measure.Seconds(() => Simulator.Run(mixture, paper, [1], 20_000, 1), 3);

        var random = new SeededRandom(1);
        var weibull = ModelEnsemble.Known(new Weibull(2.5, 60_000));
        double Fleet(int size)
        {
            var fleet = new FleetState(
                UsageProcess.Steady,
                [
                    .. Enumerable
                        .Range(0, size)
                        .Select(_ => new VehicleGroup(
                            1,
                            [80_000 * random.NextDouble()],
                            new VehicleUse(40 * random.NextFactor(0.5))
                        )),
                ]
            );
            return Measure.Seconds(() => ExactEngine.Demand(weibull, fleet, 90));
        }

        double few = Fleet(parts / 10),
            many = Fleet(parts);
        Markdown.Header("Comparison", "First", "Second", "Ratio");
        Markdown.Row(
            "mixture-0.1: 20,000 simulated runs against the exact engine",
            $"{simulated:0.00} s",
            $"{exact * 1000:0.0} ms",
            $"{simulated / exact:0}"
        );
        Markdown.Row(
            $"{parts:N0} parts against {parts / 10:N0}, each with its own age and usage",
            $"{many * 1000:0} ms",
            $"{few * 1000:0} ms",
            $"{many / few:0.0}"
        );
    }
}
