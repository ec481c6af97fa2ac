using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Exposure;

/// <summary>
/// The history cut into periods of about a month, counted back from today. A horizon is a whole number of them, so
/// that past forecasts start on their edges.
/// </summary>
internal sealed class Periods
{
    /// <summary>Eight years of months reach past any track record; what came before is only background.</summary>
    private const int MaxShortPeriods = 96;

    private const int MonthsInLongPeriod = 12;

    /// <summary>A shorter period would add levels to fit, and tell little about seasons or quarters.</summary>
    private const double ShortestDays = 28;

    private readonly double[] _edges;

    public Periods(double firstDay, double today, double horizonDays)
    {
        PerHorizon = (int)Math.Max(1, Math.Round(horizonDays / Days.PerMonth));
        var length = Math.Max(ShortestDays, horizonDays / PerHorizon);

        List<double> edges = [today];
        do
        {
            var isShort = edges.Count <= MaxShortPeriods;
            edges.Add(edges[^1] - (isShort ? length : MonthsInLongPeriod * length));
        } while (edges[^1] > firstDay);

        edges.Reverse();
        _edges = [.. edges];
    }

    public int Count => _edges.Length - 1;

    public int PerHorizon { get; }

    /// <summary>The first period that is about a month long.</summary>
    public int FirstShort => Math.Max(0, Count - MaxShortPeriods);

    public DaySpan this[int period] => new(_edges[period], _edges[period + 1]);

    /// <summary>The day on which the first so many periods end.</summary>
    public double EndOfFirst(int count) => _edges[count];

    /// <summary>A day on an edge belongs to the period that ends there.</summary>
    public int Of(double day)
    {
        var found = Array.BinarySearch(_edges, day);
        return Math.Clamp((found < 0 ? ~found : found) - 1, 0, Count - 1);
    }
}
