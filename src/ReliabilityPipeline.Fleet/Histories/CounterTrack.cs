namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>The trusted readings of one counter on one vehicle, in order. There is at least one.</summary>
/// <param name="IsFromFailuresOnly">Every reading came with a claim or a fault code, so silence since the last one is no sign of standing still.</param>
internal sealed record CounterTrack(double[] Days, double[] Values, bool IsFromFailuresOnly)
{
    /// <summary>Interpolated from 0 at <paramref name="origin"/>; past the last reading, extrapolated at <paramref name="rate"/>.</summary>
    public double ValueAt(double day, double origin, double rate)
    {
        if (day >= Days[^1])
        {
            return Values[^1] + rate * (day - Days[^1]);
        }

        if (day < origin)
        {
            return 0;
        }

        var next = Array.BinarySearch(Days, day);
        for (next = next < 0 ? ~next : next; Days[next] <= day; )
        {
            next++;
        }

        var (fromDay, fromValue) = next > 0 ? (Days[next - 1], Values[next - 1]) : (origin, 0);
        return fromValue + (Values[next] - fromValue) * (day - fromDay) / (Days[next] - fromDay);
    }

    /// <summary>The mean rate over the last two years of readings; null if they span less than a week.</summary>
    public double? RecentRate(double origin)
    {
        var from = Math.Max(origin, Days[^1] - 2 * Fleet.Days.PerYear);
        return Days[^1] - from < 7 ? null : (Values[^1] - ValueAt(from, origin, 0)) / (Days[^1] - from);
    }
}
