using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.Fleet.Usage;

/// <summary>A vehicle's latest stretches between readings, each about a month or longer, with the usage per month of every counter.</summary>
/// <param name="Edges">One more than there are periods.</param>
/// <param name="PerMonth">By counter, then period. NaN where the counter was not read on both sides.</param>
internal sealed record UsagePeriods(double[] Edges, Dictionary<string, float[]> PerMonth)
{
    private const double ShortestDays = 25,
        LongestMonthDays = 45;
    private const int MostPeriods = 36;

    public int Count => Edges.Length - 1;

    /// <summary>Periods follow the vehicle's own readings; a fixed calendar would smear one busy month over two.</summary>
    public static UsagePeriods? Of(Dictionary<string, CounterTrack> tracks, double? inService)
    {
        if (tracks.Count == 0)
        {
            return null;
        }

        var days = tracks.Values.MaxBy(track => track.Days.Length)!.Days;
        var edges = new List<double> { days[^1] };
        foreach (var day in Enumerable.Reverse(days).Append(inService ?? days[0]))
        {
            if (edges.Count <= MostPeriods && edges[^1] - day >= ShortestDays)
            {
                edges.Add(day);
            }
        }

        edges.Reverse();
        var origin = inService ?? days[0];
        return edges.Count < 2
            ? null
            : new UsagePeriods(
                [.. edges],
                tracks.ToDictionary(
                    pair => pair.Key,
                    pair =>
                        edges
                            .Zip(edges.Skip(1), (from, to) =>
                                to > pair.Value.Days[^1]
                                    ? float.NaN
                                    : (float)(
                                        (pair.Value.ValueAt(to, origin, 0) - pair.Value.ValueAt(from, origin, 0))
                                        / (to - from)
                                        * Days.PerMonth
                                    )
                            )
                            .ToArray()
                )
            );
    }

    public double Months(int period) => (Edges[period + 1] - Edges[period]) / Days.PerMonth;

    /// <summary>Longer periods average several missions, so they show no profile.</summary>
    public bool IsOneMonth(int period) => Edges[period + 1] - Edges[period] <= LongestMonthDays;
}
