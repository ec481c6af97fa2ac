namespace ReliabilityPipeline.App.Pages.Drawing;

/// <summary>A chart that is ready to draw.</summary>
/// <param name="Frame">Grid, axes and their labels.</param>
/// <param name="Notes">Text over the plot, which is not clipped to it.</param>
public sealed record ChartView(
    string Title,
    string Description,
    string ViewBox,
    IReadOnlyList<SvgShape> Frame,
    PlotView Plot,
    IReadOnlyList<SvgShape> Notes,
    IReadOnlyList<LegendEntry> Legend
);

/// <summary>The part of a chart that holds the data, and clips whatever leaves it.</summary>
public sealed record PlotView(
    string X,
    string Y,
    string Width,
    string Height,
    string ViewBox,
    IReadOnlyList<SvgShape> Marks
);

/// <summary>The name of a series, and a sample of how it is drawn.</summary>
public sealed record LegendEntry(string Name, SvgShape Swatch);
