using ReliabilityPipeline.App.Pages.Sections.Analyses;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Pages.ReportFiles;

/// <summary>The report on a file of lifetimes.</summary>
public sealed record FitReportView(string Title, IReadOnlyList<string> Warnings, ModelView Life)
{
    internal static FitReportView Of(string name, ModelReport model, IEnumerable<TextTable> groups) =>
        new($"Life of {name}", model.Warnings, ModelView.Of(model, Figures.Unit(scale: null), groups));
}
