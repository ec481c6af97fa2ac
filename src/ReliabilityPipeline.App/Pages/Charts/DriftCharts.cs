using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Drift;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>Charts of whether parts still fail as they did.</summary>
internal static class DriftCharts
{
    /// <summary>Keeps the line of the threshold off the top edge.</summary>
    private const double ThresholdHeadroom = 1.2;

    /// <summary>None until there are two points to join.</summary>
    public static IReadOnlyList<ChartView> All(DriftReport drift)
    {
        if (drift.Chart.Count < 2)
        {
            return [];
        }

        var dates = Axis.Dates(drift.Chart.Select(point => Days.Of(point.At)));
        return [Failures(drift, dates), Evidence(drift, dates)];
    }

    private static ChartView Failures(DriftReport drift, Axis dates)
    {
        var observed = RunningTotal(drift, point => point.Observed);
        var expected = RunningTotal(drift, point => point.Expected);
        var y = Axis.Linear("Failures, cumulative", [0, observed[^1].Y, expected[^1].Y]);

        const string Description = "Expected failures allow for age, usage, deliveries and seasons.";
        var chart = new ChartBuilder("Failures against the baseline", Description, dates, y)
            .Line(observed, SeriesStyle.First, "Observed")
            .Line(expected, SeriesStyle.Second, "Expected");

        if (
            drift
                .Changes.Prepend(drift.Change)
                .FirstOrDefault(change => change is { Cohort: null, Standing: Standing.InForce }) is
            { } change
        )
        {
            chart.Vertical(Days.Of(change.Since), "Change began");
        }

        return chart.Build();
    }

    private static ChartView Evidence(DriftReport drift, Axis dates)
    {
        var rise = drift.Chart.Select(point => new ChartPoint(Days.Of(point.At), point.Up)).ToList();
        var fall = drift.Chart.Select(point => new ChartPoint(Days.Of(point.At), point.Down)).ToList();
        var sums = rise.Concat(fall).Select(point => point.Y);
        var y = Axis.Linear("Strength of the evidence", [.. sums, 0, ThresholdHeadroom * drift.Threshold]);

        const string Description = "For the fleet as a whole, less what bad cohorts have added.";
        return new ChartBuilder("Evidence of a change", Description, dates, y)
            .Line(rise, SeriesStyle.First, "Rise")
            .Line(fall, SeriesStyle.Second, "Fall")
            .Horizontal(drift.Threshold, "Alert on a rise")
            .Build();
    }

    private static List<ChartPoint> RunningTotal(DriftReport drift, Func<DriftPoint, double> failures)
    {
        var totals = new List<ChartPoint>();
        var total = 0.0;
        foreach (var point in drift.Chart)
        {
            total += failures(point);
            totals.Add(new ChartPoint(Days.Of(point.At), total));
        }

        return totals;
    }
}
