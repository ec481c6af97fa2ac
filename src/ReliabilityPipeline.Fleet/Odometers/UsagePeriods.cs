using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>
/// A vehicle's latest stretches between readings, each about a month or longer, with the usage per month of every
/// counter.
/// </summary>
/// <param name="Edges">One more than there are periods.</param>
/// <param name="PerMonth">By counter, then period. NaN where the counter was not read on both sides.</param>
internal sealed record UsagePeriods(double[] Edges, Dictionary<string, float[]> PerMonth)
{
    /// <summary>A little under a month, so that a monthly reading that comes early still ends a period.</summary>
    private const double ShortestDays = 25;

    /// <summary>Half as long again as a month, so that a monthly reading that comes late still shows one.</summary>
    private const double LongestMonthDays = 45;

    /// <summary>Three years of months; it bounds what each vehicle keeps in memory.</summary>
    private const int MostPeriods = 36;

    public int Count => Edges.Length - 1;

    /// <summary>
    /// Periods follow the vehicle's own readings; a fixed calendar would smear one busy month over two. Null if the
    /// readings span no period.
    /// </summary>
    public static UsagePeriods? Of(Dictionary<string, CounterTrack> tracks, double? inService)
    {
        if (tracks.Count == 0)
        {
            return null;
        }

        var readingDays = tracks.Values.MaxBy(track => track.Days.Count)!.Days.ToArray();
        var origin = inService ?? readingDays[0];
        var edges = EdgesAmong(readingDays, origin);
        if (edges.Length < 2)
        {
            return null;
        }

        var perMonth = tracks.ToDictionary(pair => pair.Key, pair => MonthlyRates(pair.Value, edges, origin));
        return new UsagePeriods(edges, perMonth);
    }

    public double Months(int period) => LengthInDays(period) / Days.PerMonth;

    /// <summary>Longer periods average several missions, so they show no profile.</summary>
    public bool IsOneMonth(int period) => LengthInDays(period) <= LongestMonthDays;

    public IEnumerable<int> OneMonthPeriods() => Enumerable.Range(0, Count).Where(IsOneMonth);

    private double LengthInDays(int period) => Edges[period + 1] - Edges[period];

    /// <summary>Works back from the last reading, so that the newest periods are the ones kept.</summary>
    private static double[] EdgesAmong(double[] readingDays, double origin)
    {
        var edges = new List<double> { readingDays[^1] };
        foreach (var day in Enumerable.Reverse(readingDays).Append(origin))
        {
            if (edges.Count <= MostPeriods && edges[^1] - day >= ShortestDays)
            {
                edges.Add(day);
            }
        }

        edges.Reverse();
        return [.. edges];
    }

    private static float[] MonthlyRates(CounterTrack track, double[] edges, double origin)
    {
        var rates = new float[edges.Length - 1];
        for (var period = 0; period < rates.Length; period++)
        {
            var from = edges[period];
            var to = edges[period + 1];
            if (to > track.Days[^1])
            {
                rates[period] = float.NaN;
                continue;
            }

            var rise = track.ValueAt(to, origin, 0) - track.ValueAt(from, origin, 0);
            rates[period] = (float)(rise / (to - from) * Days.PerMonth);
        }

        return rates;
    }
}
