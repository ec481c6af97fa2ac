using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.Studies.Speed;

/// <summary>How long wear fits take, and how that grows with the units and the characteristics.</summary>
internal static class WearSpeed
{
    /// <summary>The time of the paper's R code for one shape: a given figure, which is not measured here.</summary>
    private const double AuthorsSeconds = 53;

    private const int BasicCharacteristics = 4;
    private const int Inspections = 10;

    /// <summary>The basic sample, then more units, then more characteristics.</summary>
    private static readonly SampleSize[] SampleSizes =
    [
        new(UnitFactor: 1, BasicCharacteristics),
        new(UnitFactor: 4, BasicCharacteristics),
        new(UnitFactor: 16, BasicCharacteristics),
        new(UnitFactor: 1, Characteristics: 8),
        new(UnitFactor: 1, Characteristics: 16),
    ];

    public static void Run(int units)
    {
        var cracks = PublicData.Wear("fatigue-cracks.csv");
        var firstSeconds = Measure.Once(() => FitFourShapes(cracks));
        var warmSeconds = Measure.Seconds(() => FitFourShapes(cracks), runs: 9);
        var speedUp = AuthorsSeconds / warmSeconds;

        Markdown.Header("Task", "Time", "Remark");
        Markdown.Row(
            "All four shapes on fatigue-cracks",
            $"{warmSeconds:0.000} s",
            $"{AuthorsSeconds} s is {speedUp:0} times that; {firstSeconds:0.00} s on the first call"
        );
        PrintGrowth(units);
    }

    /// <summary>The first four shapes are those with a common process.</summary>
    private static void FitFourShapes(WearData data)
    {
        var options = new DegradationOptions { Shapes = [.. WearShapes.All.Take(4)], Bootstrap = 0 };
        DegradationAnalysis.Run(data, options);
    }

    private static void PrintGrowth(int basicUnits)
    {
        var basicSeconds = TimeOneShape(basicUnits, BasicCharacteristics);
        foreach (var (unitFactor, characteristics) in SampleSizes)
        {
            var units = unitFactor * basicUnits;
            var dataFactor = unitFactor * characteristics / BasicCharacteristics;
            var seconds = dataFactor == 1 ? basicSeconds : TimeOneShape(units, characteristics);

            Markdown.Row(
                $"One shape: {units} units, {characteristics} characteristics",
                $"{seconds:0.00} s",
                $"{dataFactor} times the data, {seconds / basicSeconds:0.0} times the time"
            );
        }
    }

    private static double TimeOneShape(int units, int characteristics)
    {
        // α and β are 1 for the common process, and go evenly from 0.8 to 1.2 over the characteristics.
        var individual = Enumerable.Range(0, characteristics).Select(k => 0.8 + 0.4 * k / (characteristics - 1));
        double[] parameters = [1, .. individual];

        var shapes = new WearShapes(WearShape.Power, WearShape.Power);
        var truth = new WearModel(shapes, Alpha: parameters, Beta: parameters, Gamma: 4);
        var data = Samples.Wear(truth, units, Inspections, new SeededRandom(1));

        return Measure.Seconds(() => WearFitter.Fit(data, shapes, freeScale: false, CancellationToken.None), runs: 1);
    }

    /// <summary>A simulated sample, whose units are a multiple of the study's size.</summary>
    private sealed record SampleSize(int UnitFactor, int Characteristics);
}
