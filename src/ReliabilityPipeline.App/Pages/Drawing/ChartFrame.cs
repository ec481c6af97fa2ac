namespace ReliabilityPipeline.App.Pages.Drawing;

/// <summary>Where things are in a chart: its margins, its axes, and the place of each value in the plot.</summary>
/// <param name="left">The margin that holds the labels of the vertical axis.</param>
internal sealed class ChartFrame(Axis x, Axis y, double left)
{
    // The picture and its other margins, in SVG units. The style sheet scales it to the page.
    private const double Width = 460;
    private const double Height = 290;
    private const double Right = 20;
    private const double Top = 14;
    private const double Bottom = 46;
    private const double PlotHeight = Height - Top - Bottom;
    private const double Baseline = Top + PlotHeight;

    /// <summary>The plot is clipped this far outside its axes, so that a line along an edge keeps its width.</summary>
    private const double Bleed = 3;

    /// <summary>A value far off the axis is drawn this many plots away, which keeps coordinates small.</summary>
    private const double FurthestOutside = 5;

    /// <summary>A note further along the axis than this goes left of its line, to stay inside the picture.</summary>
    private const double LastShareWithRoomForNote = 0.72;

    public static string ViewBox => $"0 0 {Width} {Height}";

    private double PlotWidth => Width - left - Right;

    /// <summary>A coordinate as text. Finer digits would not be seen.</summary>
    public static string Rounded(double coordinate) => coordinate.ToString("0.#");

    /// <summary>The distance of a value from the plot's left edge.</summary>
    public double X(double value) => PlotWidth * Limited(x.Share(value));

    /// <summary>The distance of a value from the plot's top edge.</summary>
    public double Y(double value) => PlotHeight * (1 - Limited(y.Share(value)));

    /// <summary>False for such points as a zero on a logarithmic axis.</summary>
    public bool CanPlace(ChartPoint point) => double.IsFinite(x.Share(point.X)) && double.IsFinite(y.Share(point.Y));

    public PlotView Plot(IReadOnlyList<SvgShape> marks)
    {
        var width = Rounded(PlotWidth + 2 * Bleed);
        var height = Rounded(PlotHeight + 2 * Bleed);
        var viewBox = $"{-Bleed} {-Bleed} {width} {height}";
        return new PlotView(Rounded(left - Bleed), Rounded(Top - Bleed), width, height, viewBox, marks);
    }

    /// <summary>Text at the top of the plot, beside a vertical line.</summary>
    public SvgLabel Note(double at, string text)
    {
        var goesLeft = x.Share(at) > LastShareWithRoomForNote;
        var gap = goesLeft ? -5 : 5;
        var anchor = goesLeft ? "end" : "start";
        return new SvgLabel("note", text, Rounded(left + X(at) + gap), Rounded(Top + 13), anchor);
    }

    public List<SvgShape> Axes() =>
        [
            .. y.VisibleTicks.SelectMany(GridLine),
            .. x.VisibleTicks.SelectMany(TickMark),
            new SvgPath("axis", $"M{left} {Baseline}h{PlotWidth}"),
            new SvgLabel("label", x.Label, Rounded(left + PlotWidth / 2), Rounded(Height - 6), "middle"),
            new SvgLabel("label", y.Label, X: null, Y: null, "middle")
            {
                Transform = $"translate(12 {Top + PlotHeight / 2}) rotate(-90)",
            },
        ];

    private static double Limited(double share) => Math.Clamp(share, -FurthestOutside, 1 + FurthestOutside);

    private SvgShape[] GridLine(Tick tick)
    {
        var level = Top + Y(tick.Value);
        return
        [
            new SvgPath("grid", $"M{left} {Rounded(level)}h{PlotWidth}"),
            new SvgLabel(Style: null, tick.Text, Rounded(left - 7), Rounded(level + 4), "end"),
        ];
    }

    private SvgShape[] TickMark(Tick tick)
    {
        var position = Rounded(left + X(tick.Value));
        return
        [
            new SvgPath("axis", $"M{position} {Baseline}v4"),
            new SvgLabel(Style: null, tick.Text, position, Rounded(Baseline + 18), "middle"),
        ];
    }
}
