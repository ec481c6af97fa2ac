using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>The trusted readings of one counter on one vehicle, in order. There is at least one.</summary>
internal sealed record CounterTrack(ArraySegment<double> Days, ArraySegment<double> Values)
{
    /// <summary>Older readings are left out of the rate, which is to describe the vehicle's present use.</summary>
    private const double RecentDays = 2 * Basics.Days.PerYear;

    /// <summary>A shorter span says too little of the vehicle's usual rate.</summary>
    private const double ShortestRateDays = 7;

    /// <summary>
    /// The day of the first reading that did not come with a claim or a fault code; infinite if none.
    /// </summary>
    public double FirstReportDay { get; init; } = double.NegativeInfinity;

    /// <summary>Its value when the vehicle entered service, which is 0 unless it came used.</summary>
    public double StartValue { get; init; }

    /// <summary>The readings that the vehicle gave of its own accord; null if that is all of them, or none.</summary>
    public CounterTrack? ReportsAlone { get; init; }

    /// <summary>
    /// Every reading came with a failure, so silence since the last one is no sign of standing still.
    /// </summary>
    public bool IsFromFailuresOnly => FirstReportDay > Days[^1];

    /// <summary>The readings up to a day; null if there are none.</summary>
    public CounterTrack? Until(double day)
    {
        var count = day >= Days[^1] ? Days.Count : FirstReadingAfter(day);
        return count == 0 ? null : this with { Days = Days[..count], Values = Values[..count], ReportsAlone = null };
    }

    /// <summary>
    /// As of a checkpoint. Claims often come late, so theirs count only where there is no other reading.
    /// </summary>
    public CounterTrack? AtCheckpoint(double day) => ReportsAlone?.Until(day) ?? Until(day);

    /// <summary>With only the first report of each month, which no thinning takes away.</summary>
    public CounterTrack Monthly()
    {
        if (ReportsAlone is not null)
        {
            return this with { ReportsAlone = ReportsAlone.Monthly() };
        }

        var firsts = Enumerable.Range(0, Days.Count).DistinctBy(place => Basics.Days.MonthNumber(Days[place])).ToList();
        return IsFromFailuresOnly || firsts.Count == Days.Count
            ? this
            : this with
            {
                Days = firsts.Select(place => Days[place]).ToArray(),
                Values = firsts.Select(place => Values[place]).ToArray(),
            };
    }

    /// <summary>The same track, kept in the other's arrays if it is the start of the other.</summary>
    public CounterTrack SharingMemoryWith(CounterTrack? other) =>
        other is not null && other.Days.AsSpan().StartsWith(Days) && other.Values.AsSpan().StartsWith(Values)
            ? this with
            {
                Days = other.Days[..Days.Count],
                Values = other.Values[..Values.Count],
            }
            : this;

    /// <summary>The same in another unit.</summary>
    public CounterTrack Times(double factor) =>
        this with
        {
            Values = Values.Select(value => value * factor).ToArray(),
            StartValue = StartValue * factor,
            ReportsAlone = ReportsAlone?.Times(factor),
        };

    public void AddTo(Digest digest) =>
        digest
            .Add(FirstReportDay <= Days[^1] ? Days.Count : -Days.Count)
            .AddAll<double>(Days)
            .AddAll<double>(Values)
            .Add(StartValue);

    /// <summary>
    /// Interpolated from its start at <paramref name="origin"/>; past the last reading, extrapolated at
    /// <paramref name="rate"/>.
    /// </summary>
    public double ValueAt(double day, double origin, double rate)
    {
        if (day >= Days[^1])
        {
            return Values[^1] + rate * (day - Days[^1]);
        }

        if (day < origin)
        {
            return StartValue;
        }

        return Interpolated(day, origin, FirstReadingAfter(day));
    }

    /// <summary>As <see cref="ValueAt"/>, for one rising day after another, which needs no search.</summary>
    /// <param name="next">0 at first, and then as the last call left it.</param>
    public double NextValueAt(double day, double origin, double rate, ref int next)
    {
        ReadOnlySpan<double> days = Days;
        if (day >= days[^1] || day < origin)
        {
            return ValueAt(day, origin, rate);
        }

        while (days[next] <= day)
        {
            next++;
        }

        return Interpolated(day, origin, next);
    }

    /// <summary>
    /// Before the first reading, the counter had its start value on the day <paramref name="origin"/>.
    /// </summary>
    public CounterReading ReadingBefore(int index, double origin) =>
        index > 0 ? new CounterReading(Days[index - 1], Values[index - 1]) : new CounterReading(origin, StartValue);

    /// <summary>The mean rate over the last two years of readings; null if they span less than a week.</summary>
    public double? RecentRate(double origin)
    {
        var from = Math.Max(origin, Days[^1] - RecentDays);
        var span = Days[^1] - from;
        if (span < ShortestRateDays)
        {
            return null;
        }

        var rise = Values[^1] - ValueAt(from, origin, 0);
        return rise / span;
    }

    private double Interpolated(double day, double origin, int next)
    {
        var before = ReadingBefore(next, origin);
        return before.Value + (Values[next] - before.Value) * (day - before.Day) / (Days[next] - before.Day);
    }

    private int FirstReadingAfter(double day)
    {
        ReadOnlySpan<double> days = Days;
        var (low, high) = (0, days.Length - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = days[middle] > day ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
