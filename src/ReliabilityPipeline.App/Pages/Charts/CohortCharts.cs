using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Reports;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>Draws the cohort of a rate alert against the rest.</summary>
internal static class CohortCharts
{
    public static IEnumerable<ChartView> All(CohortReport report, Cohort cohort)
    {
        if (report.ByDate.Count > 1)
        {
            yield return ByDate(report.ByDate, cohort);
        }

        if (report.ByAge.Count > 1)
        {
            yield return ByAge(report, cohort);
        }
    }

    private static ChartView ByDate(IReadOnlyList<DateComparison> dates, Cohort cohort)
    {
        static ChartBar Bar(DateComparison date) => new(Days.Of(date.From), Days.Of(date.To) + 1, date.Observed);

        var bars = dates.Select(Bar).ToList();
        var expected = bars.Zip(dates, (bar, date) => new ChartPoint((bar.From + bar.To) / 2, date.Expected)).ToList();
        var x = Axis.Dates([bars[0].From, bars[^1].To]) with { Label = $"Date: {cohort.Dimension}" };
        var y = Axis.Linear(
            "Failures so far",
            [0, .. bars.Select(bar => bar.Y), .. expected.Select(point => point.Y)],
            wholeNumbers: true
        );
        return new ChartBuilder(
            "Failures by date",
            "Newer parts have had less time to fail, which the line allows for.",
            x,
            y
        )
            .Bars(dates.Where(date => !date.IsInCohort).Select(Bar), SeriesStyle.Faint, "The rest")
            .Bars(dates.Where(date => date.IsInCohort).Select(Bar), SeriesStyle.Second, cohort.Value)
            .Line(expected, SeriesStyle.First, "Expected")
            .Build();
    }

    private static ChartView ByAge(CohortReport report, Cohort cohort)
    {
        var own = report
            .ByAge.Where(point => point.InCohort is not null)
            .Select(point => new ChartPoint(point.Age, point.InCohort!.Value))
            .ToList();
        var rest = report.ByAge.Select(point => new ChartPoint(point.Age, point.InRest)).ToList();

        var x = Axis.Linear($"Age ({Figures.Unit(report.ScaleOfAges)})", rest.Select(point => point.X));
        var y = Axis.Linear("Failed, of 1,000 parts", own.Concat(rest).Select(point => point.Y));
        return new ChartBuilder("Against the rest, age for age", "The parts that have failed by each age.", x, y)
            .Line(rest, SeriesStyle.First, "The rest")
            .Line(own, SeriesStyle.Second, $"{cohort}")
            .Build();
    }
}
