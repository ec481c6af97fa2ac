using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>The chart of what each sum of money can buy.</summary>
internal static class PlanChart
{
    // The marks differ in size as well as colour, and the smaller shows inside the larger where they meet.
    private const double PlanRadius = 7;
    private const double TodayRadius = 4;

    /// <summary>Of the span of each axis, so that a mark at its end is not cut off.</summary>
    private const double Margin = 0.03;

    /// <summary>Null where there is nothing to buy.</summary>
    public static ChartView? Of(PurchasePlan plan)
    {
        var showsFillRate = plan.Aim.FillRate is not null || plan.Planned.Availability is null;
        ChartPoint PointOf(PlanOutcome outcome) =>
            new(outcome.Cost, (showsFillRate ? outcome.FillRate : outcome.Availability) ?? double.NaN);

        var curve = plan.Curve.Select(PointOf).ToList();
        if (curve.Count < 2)
        {
            return null;
        }

        List<ChartPoint> all = [.. curve, PointOf(plan.Today), PointOf(plan.Planned), PointOf(plan.AtServiceLevels)];
        var measure = showsFillRate ? "Fill rate" : "Availability";
        var x = WithMargin(Axis.Linear("Cost of the orders", all.Select(point => point.X)));
        var y = WithMargin(Axis.Linear(measure, all.Select(point => point.Y), share => $"{share:0.####%}"));

        var hasLastTimeBuy = plan.LastTimeBuys.Any(buy => buy.Ordering == Ordering.LastChance);
        var description =
            "The line is the most that each sum can buy for the coming period."
            + (hasLastTimeBuy ? " A last-time buy serves later years, and so moves a plan to the right of it." : "");
        return new ChartBuilder($"{measure} against cost", description, x, y)
            .Line(curve, SeriesStyle.First)
            .Dots([PointOf(plan.Planned)], SeriesStyle.Second, "This plan", PlanRadius)
            .Dots([PointOf(plan.Today)], SeriesStyle.Data, "Today's stock", TodayRadius)
            .Crosses([PointOf(plan.AtServiceLevels)], PlanTables.AtServiceLevels(plan))
            .Build();
    }

    private static Axis WithMargin(Axis axis)
    {
        var margin = Margin * (axis.To - axis.From);
        return axis with { From = axis.From - margin, To = axis.To + margin };
    }
}
