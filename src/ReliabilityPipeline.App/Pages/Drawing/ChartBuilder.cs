using static ReliabilityPipeline.App.Pages.Drawing.ChartFrame;

namespace ReliabilityPipeline.App.Pages.Drawing;

/// <summary>
/// Turns series into the shapes of a chart. Each takes a <see cref="SeriesStyle"/>, covers those added before it, and
/// appears in the legend if it has a name.
/// </summary>
/// <remarks>
/// Axes and points in the data's units enter, and a <see cref="ChartView"/> in the picture's units leaves. It knows
/// nothing of what the series mean.
/// </remarks>
/// <param name="left">The margin for the labels of the vertical axis. The default fits numbers.</param>
internal sealed class ChartBuilder(string title, string description, Axis x, Axis y, double left = 62)
{
    /// <summary>Keeps neighbouring bars apart.</summary>
    private const double BarGap = 0.6;

    /// <summary>Keeps a bar visible among hundreds.</summary>
    private const double NarrowestBar = 0.5;

    private readonly ChartFrame _frame = new(x, y, left);
    private readonly List<SvgShape> _marks = [];
    private readonly List<SvgShape> _notes = [];
    private readonly List<LegendEntry> _legend = [];

    public ChartBuilder Line(IEnumerable<ChartPoint> points, string style, string? name = null)
    {
        var classes = $"line {style}";
        _marks.Add(new SvgPolyline(classes, Coordinates(points)));
        return WithLegend(name, new SvgPath(classes, "M0 6H26"));
    }

    /// <summary>Each value holds until the next point.</summary>
    public ChartBuilder Steps(IEnumerable<ChartPoint> points, string style, string? name = null)
    {
        var corners = new List<ChartPoint>();
        foreach (var point in points)
        {
            if (corners.Count > 0)
            {
                corners.Add(new ChartPoint(point.X, corners[^1].Y));
            }

            corners.Add(point);
        }

        return Line(corners, style, name);
    }

    public ChartBuilder Band(IReadOnlyList<BandPoint> points, string? name = null)
    {
        var lowerEdge = points.Select(point => new ChartPoint(point.X, point.Low));
        var upperEdgeBackwards = points.Reverse().Select(point => new ChartPoint(point.X, point.High));
        _marks.Add(new SvgPolygon("band", Coordinates(lowerEdge.Concat(upperEdgeBackwards))));
        return WithLegend(name, BlockSwatch("band"));
    }

    public ChartBuilder Dots(IEnumerable<ChartPoint> points, string style, string? name = null, double radius = 2.2)
    {
        var classes = $"dot {style}";
        foreach (var point in points.Where(_frame.CanPlace))
        {
            _marks.Add(new SvgCircle(classes, Rounded(_frame.X(point.X)), Rounded(_frame.Y(point.Y)), Rounded(radius)));
        }

        return WithLegend(name, new SvgCircle(classes, X: "13", Y: "6", Radius: "3"));
    }

    /// <summary>Marks points by a shape, for what must not be told by colour alone.</summary>
    public ChartBuilder Crosses(IEnumerable<ChartPoint> points, string name)
    {
        foreach (var point in points.Where(_frame.CanPlace))
        {
            _marks.Add(Cross(_frame.X(point.X), _frame.Y(point.Y)));
        }

        return WithLegend(name, Cross(centreX: 13, centreY: 6));
    }

    public ChartBuilder Bars(IEnumerable<ChartBar> bars, string style, string? name = null)
    {
        var classes = $"bar {style}";
        var foot = _frame.Y(y.From);
        foreach (var bar in bars)
        {
            var start = _frame.X(bar.From);
            var top = _frame.Y(bar.Y);
            var width = Math.Max(NarrowestBar, _frame.X(bar.To) - start - BarGap);
            var height = Math.Max(0, foot - top);
            _marks.Add(new SvgRectangle(classes, Rounded(start), Rounded(top), Rounded(width), Rounded(height)));
        }

        return WithLegend(name, BlockSwatch(classes));
    }

    /// <param name="note">Written beside the line, and not in the legend.</param>
    public ChartBuilder Vertical(double at, string? note, string style = SeriesStyle.Limit)
    {
        if (note is not null)
        {
            _notes.Add(_frame.Note(at, note));
        }

        return Line([new(at, y.From), new(at, y.To)], style);
    }

    public ChartBuilder Horizontal(double at, string name) =>
        Line([new(x.From, at), new(x.To, at)], SeriesStyle.Limit, name);

    public ChartView Build() =>
        new(title, description, ViewBox, _frame.Axes(), _frame.Plot([.. _marks]), [.. _notes], [.. _legend]);

    private static SvgPath Cross(double centreX, double centreY) =>
        new("cross", $"M{Rounded(centreX)} {Rounded(centreY)}m-4 -4l8 8m0 -8l-8 8");

    private static SvgRectangle BlockSwatch(string classes) =>
        new(classes, X: null, Y: null, Width: "26", Height: "12");

    private ChartBuilder WithLegend(string? name, SvgShape swatch)
    {
        if (name is not null)
        {
            _legend.Add(new LegendEntry(name, swatch));
        }

        return this;
    }

    private string Coordinates(IEnumerable<ChartPoint> points) =>
        string.Join(' ', points.Where(_frame.CanPlace).Select(Coordinate));

    private string Coordinate(ChartPoint point) => $"{Rounded(_frame.X(point.X))},{Rounded(_frame.Y(point.Y))}";
}
