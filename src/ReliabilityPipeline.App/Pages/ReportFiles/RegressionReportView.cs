using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Statistics.Regression;

namespace ReliabilityPipeline.App.Pages.ReportFiles;

/// <summary>The report on a regression.</summary>
public sealed record RegressionReportView(
    string Title,
    string Headline,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<TableView> Tables,
    IReadOnlyList<ChartView> Residuals
)
{
    internal static RegressionReportView Of(string name, RegressionReport report) =>
        new(
            $"What life depends on in {name}",
            RegressionTables.Headline(report),
            [.. report.Warnings, .. RegressionTables.Remarks(report)],
            TableView.AllOf(RegressionTables.All(report)),
            [.. report.Models.Where(model => model.Residuals.Count > 1).Select(ResidualChart)]
        );

    private static ChartView ResidualChart(RegressionModel model)
    {
        var points = model.Residuals.Select(point => new ChartPoint(point.Residual, point.Observed)).ToList();
        var values = points.SelectMany(point => new[] { point.X, point.Y }).Where(value => value > 0).ToList();
        var x = Axis.Logarithmic("Cox–Snell residual", values);
        var y = Axis.Logarithmic("Its observed cumulative hazard", values);

        ChartPoint[] diagonal = [new(x.From, x.From), new(x.To, x.To)];
        return new ChartBuilder($"Residuals: {model.Family}", "A right model's points follow the line.", x, y)
            .Line(diagonal, SeriesStyle.Limit, "A perfect fit")
            .Dots(points, SeriesStyle.Data, "Failures")
            .Build();
    }
}
