using ReliabilityPipeline.App.Pages.Sections.Analyses;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.App.Pages.ReportFiles;

/// <summary>The report on a file of wear readings.</summary>
public sealed record WearReportView(string Title, WearView Wear)
{
    internal static WearReportView Of(string name, DegradationReport wear) =>
        new($"Wear in {name}", WearView.Of(wear, Figures.Unit(scale: null)));
}
