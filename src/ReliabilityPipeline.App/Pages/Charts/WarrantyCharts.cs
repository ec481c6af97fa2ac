using System.Globalization;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Warranty;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>The charts of a warranty report. One with nothing to draw is left out.</summary>
internal static class WarrantyCharts
{
    /// <summary>As many as there are colours.</summary>
    private const int MostLines = 6;

    private const string Dashes = "Dashes are projected.";

    /// <summary>Lines at these months in service would lie too close to their neighbours.</summary>
    private static readonly int[] CrowdedMonths = [1, 9, 18];

    /// <summary>The makers' usual chart: a line for each age, across the build months.</summary>
    public static IEnumerable<ChartView> ByBuildMonth(BuildGroup group, BuildMeasure measure)
    {
        if (group.Rows.Count < 2 || measure.Of(group.AllMonths.Cells[0]) is null)
        {
            yield break;
        }

        var last = group.AllMonths.Cells.Count;
        var ages = BuildMonthTables
            .Columns(group.AllMonths)
            .Where(months => months == last || !CrowdedMonths.Contains(months));
        var lines = ages.Take(MostLines)
            .Select(months => new Series(
                Figures.Counted(months, "month"),
                [.. group.Rows.Select(row => Point(DayOf(row.Built!), row.Cells[months - 1], measure))]
            ))
            .ToList();

        var x = Axis.Dates(group.Rows.Select(row => DayOf(row.Built!))) with { Label = "Build month" };
        yield return Lines("By build month", $"Each line is a time in service. {Dashes}", x, measure, lines);
    }

    /// <summary>A line for each group, over all its build months.</summary>
    public static IEnumerable<ChartView> ByAge(WarrantyReport report, BuildMeasure measure)
    {
        if (report.ByBuildMonth is not [{ AllMonths.Cells: [var first, _, ..] cells }, ..] || measure.Of(first) is null)
        {
            yield break;
        }

        var lines = report
            .ByBuildMonth.Take(MostLines)
            .Select(group => new Series(
                BuildMonthTables.NameOf(group, report),
                [.. group.AllMonths.Cells.Select(cell => Point(cell.Months, cell, measure))]
            ))
            .ToList();

        var which =
            report.ByBuildMonth.Count > MostLines ? $"The {MostLines} largest groups" : "All build months together";
        var x = Axis.Linear("Months in service", [0, cells.Count], wholeNumbers: true);
        yield return Lines(
            "By months in service",
            $"{which}, with the younger vehicles projected.",
            x,
            measure,
            lines,
            marksProjected: false
        );
    }

    public static IEnumerable<ChartView> Reserve(WarrantyReport report)
    {
        if (report.Months.Count < 2)
        {
            yield break;
        }

        var hasCost = report.Total.Reserve is not null;
        var months = report
            .Months.Select(month =>
                (Day: DayOf(month.Month), Amount: hasCost ? month.Cost ?? new Estimate(0, 0, 0) : month.Claims)
            )
            .ToList();
        var x = Axis.Dates(months.Select(month => month.Day)) with { Label = "Month of the repair" };
        var y = Axis.Linear(hasCost ? "Cost" : "Claims", [0, months.Max(month => month.Amount.High)]);
        yield return new ChartBuilder(
            "The reserve by month",
            "On the vehicles built so far, as they leave the cover.",
            x,
            y
        )
            .Band(
                months.ConvertAll(month => new BandPoint(month.Day, month.Amount.Low, month.Amount.High)),
                "90% range"
            )
            .Line(months.Select(month => new ChartPoint(month.Day, month.Amount.Mean)), SeriesStyle.First, "Expected")
            .Build();
    }

    private static ChartView Lines(
        string title,
        string description,
        Axis x,
        BuildMeasure measure,
        List<Series> lines,
        bool marksProjected = true
    )
    {
        var y = Axis.Linear(measure.Label, [0, .. lines.SelectMany(line => line.Points).Select(point => point.At.Y)]);
        var chart = new ChartBuilder(title, description, x, y);
        foreach (var (index, line) in lines.Index())
        {
            var style = SeriesStyle.Numbered(index);
            if (!marksProjected)
            {
                chart.Line(line.Points.Select(point => point.At), style, line.Name);
                continue;
            }

            // The dashes run the whole way, and the mature stretch is drawn over them.
            var mature = line.Points.SkipWhile(point => point.IsProjected).TakeWhile(point => !point.IsProjected);
            chart.Line(line.Points.Select(point => point.At), $"{style} projected");
            chart.Line(mature.Select(point => point.At), $"{style} mature", line.Name);
        }

        return chart.Build();
    }

    private static CellPoint Point(double x, BuildCell cell, BuildMeasure measure) =>
        new(new ChartPoint(x, measure.Of(cell) ?? 0), cell.IsProjected);

    private static double DayOf(string month) =>
        Days.Of(DateTime.ParseExact(month, "yyyy-MM", CultureInfo.InvariantCulture));

    private readonly record struct CellPoint(ChartPoint At, bool IsProjected);

    private sealed record Series(string Name, List<CellPoint> Points);
}
