namespace ReliabilityPipeline.App.Pages.Drawing;

/// <summary>A point of a series, in the units of the axes.</summary>
internal readonly record struct ChartPoint(double X, double Y);

/// <summary>The two edges of a band at one place.</summary>
internal readonly record struct BandPoint(double X, double Low, double High);

/// <summary>A bar that rises from the foot of the chart to <paramref name="Y"/>.</summary>
internal readonly record struct ChartBar(double From, double To, double Y);

/// <summary>The classes in the style sheet that a series can take.</summary>
internal static class SeriesStyle
{
    public const string First = "s0";
    public const string Second = "s1";

    /// <summary>Observations, against which a model is drawn.</summary>
    public const string Data = "data";

    /// <summary>A threshold or a level.</summary>
    public const string Limit = "limit";

    /// <summary>Background to the series that matter.</summary>
    public const string Faint = "faint";

    /// <summary>One of six styles, from 0, which differ in dash as well as colour.</summary>
    public static string Numbered(int index) => $"s{index}";
}
