using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Fleet.Learning.Repairs;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>The mean cumulative function, against the repair models.</summary>
internal static class RepairChart
{
    /// <summary>Standard errors to each side, for a 95% band.</summary>
    private const double BandErrors = 1.96;

    public static ChartView Of(RepairReport repairs, string unit)
    {
        var band = repairs.Curve.Select(BandAt).Prepend(new BandPoint(0, 0, 0)).ToList();
        var expected = repairs.Curve.SelectMany(point => point.Expected.Values);
        var x = Axis.Linear($"Vehicle's usage ({unit})", band.Select(point => point.X));
        var y = Axis.Linear("Failures per vehicle", band.Select(point => point.High).Concat(expected));

        const string Description = "The mean so far, and what each model expects of the same parts.";
        var chart = new ChartBuilder("Failures as vehicles age", Description, x, y).Band(band, "95% band");
        foreach (var model in repairs.Models.Select(fit => fit.Model))
        {
            var line = repairs.Curve.Select(point => new ChartPoint(point.Usage, point.Expected[model]));
            chart.Line(line.Prepend(new(0, 0)), SeriesStyle.Numbered((int)model), RepairTables.Label(model));
        }

        var observed = repairs.Curve.Select(point => new ChartPoint(point.Usage, point.Observed));
        return chart.Dots(observed, SeriesStyle.Data, "Observed").Build();
    }

    private static BandPoint BandAt(RepairCurvePoint point)
    {
        var margin = BandErrors * point.StandardError;
        return new BandPoint(point.Usage, Math.Max(0, point.Observed - margin), point.Observed + margin);
    }
}
