using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Learning.Replay;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>The chart of past levels against the spares that were then taken.</summary>
internal static class TrackRecordChart
{
    /// <summary>Leaves room for the cross on the tallest bar.</summary>
    private const double CrossHeadroom = 1.08;

    /// <summary>As a share of its period, on each side: keeps a bar clear of the steps in the level.</summary>
    private const double BarMargin = 0.15;

    public static ChartView Of(TrackRecord record, double horizonDays)
    {
        var periods = record.Periods;
        var levels = periods.Select(period => new ChartPoint(Days.Of(period.From), period.StockLevel)).ToList();
        levels.Add(levels[^1] with { X = levels[^1].X + horizonDays });

        var highest = periods.Max(period => Math.Max(period.StockLevel, period.Taken));
        var x = Axis.Dates(levels.Select(point => point.X));
        var y = Axis.Linear("Spares in a period", [0, CrossHeadroom * Math.Max(1, highest)], wholeNumbers: true);

        var covered = periods.Where(period => period.WasEnough).Select(Bar).ToList();
        var missed = periods.Where(period => !period.WasEnough).Select(Bar).ToList();

        const string Description = "A bar that rises above the line, marked with a cross, is a shortage.";
        var chart = new ChartBuilder("Past levels against spares taken", Description, x, y)
            .Bars(covered, SeriesStyle.First, "Spares taken")
            .Bars(missed, SeriesStyle.Second)
            .Steps(levels, SeriesStyle.Data, "Stock level");

        if (missed.Count > 0)
        {
            chart.Crosses(missed.Select(bar => new ChartPoint((bar.From + bar.To) / 2, bar.Y)), "Not enough");
        }

        return chart.Build();

        ChartBar Bar(TrackedPeriod period)
        {
            var start = Days.Of(period.From);
            var margin = BarMargin * horizonDays;
            return new ChartBar(start + margin, start + horizonDays - margin, period.Taken);
        }
    }
}
