using ReliabilityPipeline.Files;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.Studies.Speed;

internal static class WearSpeed
{
    private const double AuthorsSeconds = 53;

    public static void Run(int units)
    {
        using var file = InputFile.Open(SharedData.Require("fatigue-cracks.csv"));
        var cracks = WearFile.Read(file);
        void FitAll() =>
            DegradationAnalysis.Run(
                cracks,
                new DegradationOptions { Shapes = [.. WearShapes.All.Take(4)], Bootstrap = 0 }
            );
        double first = Measure.Once(FitAll),
            warm = Measure.Seconds(FitAll, 9);
        Markdown.Header("Task", "Time", "Remark");
        Markdown.Row(
            "All four shapes on fatigue-cracks",
            $"{warm:0.000} s",
            $"{AuthorsSeconds} s is {AuthorsSeconds / warm:0} times that; {first:0.00} s on the first call"
        );
        var basic = Time(units, 4);
        foreach (var (times, characteristics) in new[] { (1, 4), (4, 4), (16, 4), (1, 8), (1, 16) })
        {
            var seconds = (times, characteristics) == (1, 4) ? basic : Time(times * units, characteristics);
            Markdown.Row(
                $"One shape: {times * units} units, {characteristics} characteristics",
                $"{seconds:0.00} s",
                $"{times * characteristics / 4} times the data, {seconds / basic:0.0} times the time"
            );
        }
    }

    private static double Time(int units, int characteristics)
    {
        double[] steps =
        [
            1,
            .. Enumerable.Range(0, characteristics).Select(k => 0.8 + 0.4 * k / (characteristics - 1)),
        ];
        var truth = new WearModel(new WearShapes(WearShape.Power, WearShape.Power), steps, steps, 4);
        var data = Samples.Wear(truth, units, 10, new SeededRandom(1));
        return Measure.Seconds(() => WearFitter.Fit(data, truth.Shapes, false, default), 1);
    }
}
