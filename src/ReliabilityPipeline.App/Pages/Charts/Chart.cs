using static ReliabilityPipeline.App.Pages.Html;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>
/// An SVG chart, drawn on the server so that pages and reports share it. Series differ in dash as well as colour. A style
/// is a class in the style sheet: <c>s0</c> to <c>s5</c>, <c>data</c>, <c>limit</c> or <c>faint</c>.
/// </summary>
internal sealed class Chart(string title, string description, Axis x, Axis y, double left = 62, double height = 290)
{
    private const double Width = 460,
        Right = 20,
        Top = 14,
        Bottom = 46;
    private readonly List<Html> _marks = [],
        _labels = [],
        _legend = [];

    private double PlotWidth => Width - left - Right;

    private double PlotHeight => height - Top - Bottom;

    public Chart Line(IEnumerable<(double X, double Y)> points, string style, string? name = null) =>
        Add(
            Of($"""<polyline class="line {style}" points="{Path(points)}"/>"""),
            name,
            Of($"""<path class="line {style}" d="M0 6H26"/>""")
        );

    /// <summary>Each value holds until the next point.</summary>
    public Chart Steps(IReadOnlyList<(double X, double Y)> points, string style, string? name = null) =>
        Line(
            points.SelectMany((point, i) => i == 0 ? new[] { point } : [(point.X, points[i - 1].Y), point]),
            style,
            name
        );

    public Chart Band(IReadOnlyList<(double X, double Low, double High)> points, string? name = null) =>
        Add(
            Of(
                $"""<polygon class="band" points="{Path(points.Select(point => (point.X, point.Low)).Concat(points.Reverse().Select(point => (point.X, point.High))))}"/>"""
            ),
            name,
            Of($"""<rect class="band" width="26" height="12"/>""")
        );

    public Chart Dots(
        IEnumerable<(double X, double Y)> points,
        string style,
        string? name = null,
        double radius = 2.2
    ) =>
        Add(
            Of(
                $"{points.Where(IsFinite).Select(point => Of($"""<circle class="dot {style}" cx="{X(point.X):0.#}" cy="{Y(point.Y):0.#}" r="{radius}"/>"""))}"
            ),
            name,
            Of($"""<circle class="dot {style}" cx="13" cy="6" r="3"/>""")
        );

    public Chart Bars(IEnumerable<(double From, double To, double Y)> bars, string style, string? name = null) =>
        Add(
            Of(
                $"{bars.Select(bar => Of($"""<rect class="bar {style}" x="{X(bar.From):0.#}" y="{Y(bar.Y):0.#}" width="{Math.Max(0.5, X(bar.To) - X(bar.From) - 0.6):0.#}" height="{Math.Max(0, Y(y.From) - Y(bar.Y)):0.#}"/>"""))}"
            ),
            name,
            Of($"""<rect class="bar {style}" width="26" height="12"/>""")
        );

    public Chart Vertical(double at, string? text, string style = "limit")
    {
        var isLeft = x.Share(at) > 0.72;
        if (text is not null)
        {
            _labels.Add(
                Of(
                    $"""<text class="note" x="{left + X(at) + (isLeft ? -5 : 5):0.#}" y="{Top + 13}" text-anchor="{(isLeft ? "end" : "start")}">{text}</text>"""
                )
            );
        }

        return Line([(at, y.From), (at, y.To)], style);
    }

    public Chart Horizontal(double at, string name) => Line([(x.From, at), (x.To, at)], "limit", name);

    public Html Render() =>
        Of(
            $"""
            <figure><figcaption><strong>{title}</strong><span>{description}</span></figcaption>
            <svg class="chart" viewBox="0 0 {Width} {height}" role="img" aria-label="{title}. {description}">
            {Visible(y).Select(tick =>
                Of(
                    $"""<path class="grid" d="M{left} {Top + Y(tick.Value):0.#}h{PlotWidth}"/><text x="{left - 7}" y="{Top + Y(tick.Value) + 4:0.#}" text-anchor="end">{tick.Text}</text>"""
                )
            )}
            {Visible(x).Select(tick =>
                Of(
                    $"""<path class="axis" d="M{left + X(tick.Value):0.#} {Top + PlotHeight}v4"/><text x="{left + X(tick.Value):0.#}" y="{Top + PlotHeight + 18}" text-anchor="middle">{tick.Text}</text>"""
                )
            )}
            <path class="axis" d="M{left} {Top + PlotHeight}h{PlotWidth}"/>
            <text class="label" x="{left + PlotWidth / 2}" y="{height - 6}" text-anchor="middle">{x.Label}</text>
            <text class="label" transform="translate(12 {Top
                + PlotHeight / 2}) rotate(-90)" text-anchor="middle">{y.Label}</text>
            <svg x="{left - 3}" y="{Top - 3}" width="{PlotWidth + 6}" height="{PlotHeight
                + 6}" viewBox="-3 -3 {PlotWidth + 6} {PlotHeight + 6}">{_marks}</svg>{_labels}
            </svg>{If(_legend.Count > 0, Of($"""<ul class="legend">{_legend}</ul>"""))}</figure>
            """
        );

    private static IEnumerable<(double Value, string Text)> Visible(Axis axis) =>
        axis.Ticks.Where(tick => axis.Share(tick.Value) is >= -1e-6 and <= 1 + 1e-6);

    private Chart Add(Html mark, string? name, Html swatch)
    {
        _marks.Add(mark);
        if (name is not null)
        {
            _legend.Add(Of($"""<li><svg viewBox="0 0 26 12" aria-hidden="true">{swatch}</svg>{name}</li>"""));
        }

        return this;
    }

    private bool IsFinite((double X, double Y) point) =>
        double.IsFinite(x.Share(point.X)) && double.IsFinite(y.Share(point.Y));

    private double X(double value) => PlotWidth * Math.Clamp(x.Share(value), -5, 6);

    private double Y(double value) => PlotHeight * (1 - Math.Clamp(y.Share(value), -5, 6));

    private string Path(IEnumerable<(double X, double Y)> points) =>
        string.Join(' ', points.Where(IsFinite).Select(point => $"{X(point.X):0.#},{Y(point.Y):0.#}"));
}
