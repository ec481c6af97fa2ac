using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>
/// Thins a month of frequent readings to the few that show its course, so that a long history costs little more than
/// a short one.
/// </summary>
internal static class SettledMonth
{
    /// <summary>What is kept gives the usage at every reading to within this share of the month's: three days' worth.</summary>
    private const double Tolerance = 0.1;

    /// <summary>The places of the readings to keep, rising. A month in which a counter falls is kept whole.</summary>
    /// <param name="readings">One vehicle's, of the same counters, in order of time.</param>
    public static List<int> Kept(List<UsageRecord> readings)
    {
        var counters = readings[0].Counters!.Keys;
        double[][] series = [.. counters.Select(counter => readings.Select(one => one.Counters![counter]).ToArray())];
        if (Array.Exists(series, Falls))
        {
            return [.. Enumerable.Range(0, readings.Count)];
        }

        double[] days = [.. readings.Select(reading => Days.Of(reading.At))];
        var kept = new SortedSet<int> { 0, readings.Count - 1 };
        foreach (var values in series)
        {
            KeepBends(0, readings.Count - 1, values, Tolerance * (values[^1] - values[0]));
        }

        return [.. kept];

        // Douglas and Peucker: keep the reading furthest from the line, and look again on either side of it.
        void KeepBends(int first, int last, double[] values, double tolerance)
        {
            var rate = days[last] > days[first] ? (values[last] - values[first]) / (days[last] - days[first]) : 0;
            double Distance(int place) => Math.Abs(values[place] - values[first] - rate * (days[place] - days[first]));

            var furthest = Enumerable.Range(first, last - first).MaxBy(Distance);
            if (Distance(furthest) > tolerance)
            {
                kept.Add(furthest);
                KeepBends(first, furthest, values, tolerance);
                KeepBends(furthest, last, values, tolerance);
            }
        }
    }

    private static bool Falls(double[] values) => values.Zip(values.Skip(1)).Any(pair => pair.Second < pair.First);
}
