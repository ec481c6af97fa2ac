namespace ReliabilityPipeline.App.Pages.Drawing;

/// <summary>Something to draw, with its coordinates worked out and rounded. A null attribute is left out.</summary>
/// <param name="Style">Its classes in the style sheet.</param>
public abstract record SvgShape(string? Style);

/// <summary>An open line through points.</summary>
public sealed record SvgPolyline(string Style, string Points) : SvgShape(Style);

/// <summary>A filled outline.</summary>
public sealed record SvgPolygon(string Style, string Points) : SvgShape(Style);

/// <summary>A stroke given in SVG's path notation.</summary>
public sealed record SvgPath(string Style, string Data) : SvgShape(Style);

/// <summary>A circle about its centre.</summary>
public sealed record SvgCircle(string Style, string X, string Y, string Radius) : SvgShape(Style);

/// <summary>A rectangle from its top left corner.</summary>
public sealed record SvgRectangle(string Style, string? X, string? Y, string Width, string Height) : SvgShape(Style);

/// <summary>Text whose <c>start</c>, <c>middle</c> or <c>end</c>, as the anchor says, is at the position.</summary>
public sealed record SvgLabel(string? Style, string Text, string? X, string? Y, string Anchor) : SvgShape(Style)
{
    public string? Transform { get; init; }
}
