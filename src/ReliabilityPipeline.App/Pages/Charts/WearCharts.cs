using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>Charts of how parts wear, and of the life that follows from it.</summary>
internal static class WearCharts
{
    /// <summary>Each characteristic takes a chart, so this bounds the length of the page.</summary>
    private const int MostCharacteristics = 12;

    /// <summary>Fewer points do not make a curve.</summary>
    private const int FewestLifePoints = 11;

    /// <summary>Keeps the line of the threshold off the top edge.</summary>
    private const double ThresholdHeadroom = 1.05;

    public static IEnumerable<ChartView> All(DegradationReport wear, string unit)
    {
        var ageLabel = $"Age ({unit})";
        var characteristics = Math.Min(MostCharacteristics, wear.MeanPaths.Count);
        for (var characteristic = 0; characteristic < characteristics; characteristic++)
        {
            yield return Paths(wear, characteristic, ageLabel);
        }

        if (wear.FailureTime is { Cdf.Count: >= FewestLifePoints } life)
        {
            yield return Life(life, ageLabel);
        }
    }

    private static ChartView Paths(DegradationReport wear, int characteristic, string ageLabel)
    {
        var mean = wear.MeanPaths[characteristic];
        var paths = wear.Paths.Select(path => SinceNew(path, characteristic)).ToList();

        var measured = paths.SelectMany(path => path).Select(point => point.Y);
        var x = Axis.Linear(ageLabel, mean.Times);
        var y = Axis.Linear("Wear since new (as measured)", measured.Append(ThresholdHeadroom * (mean.Threshold ?? 0)));

        var chart = new ChartBuilder($"Wear: {mean.Characteristic}", "A sample of parts, and the model's mean.", x, y);
        foreach (var (index, path) in paths.Index())
        {
            // One entry in the legend stands for all of them.
            chart.Line(path, SeriesStyle.Faint, index == 0 ? "Parts" : null);
        }

        chart.Line(mean.Times.Zip(mean.Wear, (age, worn) => new ChartPoint(age, worn)), SeriesStyle.First, "Mean");
        if (mean.Threshold is { } threshold)
        {
            chart.Horizontal(threshold, "Threshold");
        }

        return chart.Build();
    }

    private static List<ChartPoint> SinceNew(WearPath path, int characteristic) =>
        [new(0, 0), .. path.Readings.Select(reading => new ChartPoint(reading.Time, reading.Wear[characteristic]))];

    private static ChartView Life(WearFailureTime life, string ageLabel)
    {
        var curve = life.Cdf.Select(point => new ChartPoint(point.Age, point.Cdf)).ToList();
        var x = Axis.Linear(ageLabel, curve.Select(point => point.X));
        var y = Axis.Linear("Share worn out", [0, 1], share => $"{share:0%}");

        return new ChartBuilder("Life of a new part", "Until the first threshold is reached.", x, y)
            .Line(curve, SeriesStyle.First)
            .Build();
    }
}
