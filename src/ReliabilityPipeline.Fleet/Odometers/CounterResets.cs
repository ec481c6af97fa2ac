namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>A counter started again, or from a lower value.</summary>
/// <param name="First">The first reading after that.</param>
/// <param name="Offset">What is added to it and the later readings, with the offsets of earlier resets.</param>
/// <param name="IsRollover">The counter was full, so the offset is exact.</param>
internal sealed record CounterReset(CounterSource First, double Offset, bool IsRollover);

/// <summary>
/// Joins a counter across a reset or a rollover. That is a fall after which the counter goes on at about its old rate
/// and never returns to its old line. Any other fall is a glitch, and is left to <see cref="ReadingFilter"/>.
/// </summary>
internal sealed class CounterResets
{
    /// <summary>A counter that keeps more of its value has only slipped.</summary>
    private const double MostKept = 0.8;

    /// <summary>The rates before and after differ by at most this factor.</summary>
    private const double RateSlack = 3;

    /// <summary>A new counter that shows this multiple of the gap's usual usage did not start from 0.</summary>
    private const double BusiestGap = 2;

    /// <summary>
    /// A rollover must give the usage that the gap would usually have, within this share and a week's.
    /// </summary>
    private const double RolloverTolerance = 0.25;
    private const double WeekDays = 7;

    /// <summary>With fewer reports, the claims must help to show the line.</summary>
    private const int ReportsOfLine = 3;

    private readonly List<CounterSource> _line;
    private readonly double _origin;
    private readonly List<CounterReset> _resets = [];

    /// <param name="sources">In order of time.</param>
    private CounterResets(List<CounterSource> sources, double origin)
    {
        var moved = sources.FindAll(source => source.Value > 0);
        var reports = moved.FindAll(source => !source.CameWithFailure);
        _line = reports.Count >= ReportsOfLine ? reports : moved;
        _origin = origin;
    }

    /// <summary>Counters of five, six or seven digits, and of 16, 24 or 32 bits, from the smallest.</summary>
    public static ReadOnlySpan<double> Capacities => [1 << 16, 1e5, 1e6, 1e7, 1 << 24, 1L << 32];

    /// <summary>Raises the readings that follow a reset, in place.</summary>
    public static List<CounterReset> Join(List<CounterSource> sources, double origin)
    {
        if (!HasFall(sources))
        {
            return [];
        }

        var counter = new CounterResets(sources, origin);
        counter.FindResets();
        if (counter._resets.Count > 0)
        {
            counter.Raise(sources);
        }

        return counter._resets;
    }

    private static bool HasFall(List<CounterSource> sources)
    {
        for (var i = 1; i < sources.Count; i++)
        {
            if (sources[i].Value < MostKept * sources[i - 1].Value)
            {
                return true;
            }
        }

        return false;
    }

    private static double? RateBetween(CounterSource from, CounterSource to) =>
        to.Day - from.Day >= 1 ? (to.Value - from.Value) / (to.Day - from.Day) : null;

    /// <summary>Null unless a full counter would explain the fall.</summary>
    private static double? CapacityPassed(CounterSource last, CounterSource first, double rate)
    {
        var usualRise = rate * (first.Day - last.Day);
        foreach (var capacity in Capacities)
        {
            var rise = capacity - last.Value + first.Value;
            if (capacity > last.Value && Math.Abs(rise - usualRise) <= RolloverTolerance * usualRise + WeekDays * rate)
            {
                return capacity;
            }
        }

        return null;
    }

    private bool FallsAt(int index) => _line[index].Value < MostKept * _line[index - 1].Value;

    private double OffsetOn(double day) => _resets.FindLast(reset => reset.First.Day <= day)?.Offset ?? 0;

    private void FindResets()
    {
        var start = 0;
        for (var index = 1; index < _line.Count; index++)
        {
            if (FallsAt(index) && !FollowsSpike(index, start) && ResetAt(index, start) is { } reset)
            {
                _resets.Add(reset);
                start = index;
            }
        }
    }

    /// <summary>After a lone high reading, the counter only falls back to its line.</summary>
    private bool FollowsSpike(int index, int start)
    {
        if (index - start < 2)
        {
            return false;
        }

        var before = _line[index - 2];
        var leastRise = RateUntil(before) * (_line[index].Day - before.Day) / RateSlack;
        return _line[index].Value - before.Value >= leastRise;
    }

    private double RateUntil(CounterSource source) =>
        (source.Value + OffsetOn(source.Day)) / (source.Day - _origin + 1);

    /// <param name="start">The first reading since the last reset.</param>
    private CounterReset? ResetAt(int index, int start)
    {
        var last = _line[index - 1];
        var first = _line[index];
        var earlierOffset = OffsetOn(last.Day);
        var rate = RateBetween(_line[start], last) ?? RateUntil(last);
        if (rate <= 0)
        {
            return null;
        }

        // A counter that started from 0 shows the least that the vehicle can have run in the gap.
        var usualRise = rate * (first.Day - last.Day);
        var rise = first.Value < BusiestGap * usualRise ? Math.Max(usualRise, first.Value) : usualRise;
        var capacity = CapacityPassed(last, first, rate);
        var step = capacity ?? last.Value + rise - first.Value;
        var reset = new CounterReset(first, earlierOffset + step, IsRollover: capacity is not null);

        var run = RunFrom(index);
        if (RateBetween(first, run[^1]) is not { } rateAfter)
        {
            return reset.IsRollover && index == _line.Count - 1 ? reset : null;
        }

        var keepsPace = rateAfter >= rate / RateSlack && rateAfter <= rate * RateSlack;
        var returns = run.Zip(run.Skip(1))
            .Any(pair => pair.Second.Value - pair.First.Value - rate * (pair.Second.Day - pair.First.Day) > step / 2);

        // Readings that lead back to 0 at delivery are the true ones, or are in another unit.
        var isBelowAllBefore = index - start >= 2 && first.Value < _line[start].Value;
        var startsLate = first.Value + earlierOffset < MostKept * rateAfter * (first.Day - _origin);
        return keepsPace && !returns && (isBelowAllBefore || startsLate) ? reset : null;
    }

    /// <summary>Up to the next fall, without the reading before that, which may be a spike.</summary>
    private List<CounterSource> RunFrom(int first)
    {
        var end = first + 1;
        while (end < _line.Count && !FallsAt(end))
        {
            end++;
        }

        var mayEndInSpike = end < _line.Count && end - first > 2;
        return _line[first..(mayEndInSpike ? end - 1 : end)];
    }

    /// <summary>
    /// A workshop may note what the new counter shows or the true total, so the line decides for each claim.
    /// </summary>
    private void Raise(List<CounterSource> sources)
    {
        double[] days = [.. _line.Select(source => source.Day)];
        double[] values = [.. _line.Select(source => source.Value + OffsetOn(source.Day))];
        var joined = new CounterTrack(days, values);
        var rate = joined.RecentRate(_origin) ?? 0;

        double[] offsets = [0, .. _resets.Select(reset => reset.Offset)];
        for (var i = 0; i < sources.Count; i++)
        {
            var source = sources[i];
            if (source.Value > 0)
            {
                var expected = joined.ValueAt(source.Day, _origin, rate);
                sources[i] = source.With(
                    source.Value + offsets.MinBy(offset => Math.Abs(source.Value + offset - expected))
                );
            }
        }
    }
}
