namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>A counter's value on a day.</summary>
/// <param name="Count">The readings that it stands for, since a settled month is thinned.</param>
internal readonly record struct CounterReading(double Day, double Value, int Count = 1);

/// <summary>Decides which of a counter's readings to trust, from its whole history at once.</summary>
internal sealed class ReadingFilter
{
    /// <summary>A counter with no limit of its own may rise this many times as fast as it usually does.</summary>
    private const double RelativeRateLimit = 100;

    /// <summary>
    /// A run of more bad readings than this breaks the chain; it bounds the search on a counter that is mostly noise.
    /// </summary>
    private const int LongestBadRun = 2000;

    private const int NoReading = -1;

    private readonly IReadOnlyList<CounterReading> _readings;
    private readonly CounterReading _start;
    private readonly double _usualRate;
    private readonly double _maxRate;

    /// <summary>For each reading, the best chain that ends at it; of length 0 if none does.</summary>
    private readonly RisingReadings[] _chains;

    /// <summary>For each reading, the length of the longest chain that ends at it or before.</summary>
    private readonly int[] _longestSoFar;

    private ReadingFilter(IReadOnlyList<CounterReading> readings, CounterReading start, double? maxRatePerDay)
    {
        _readings = readings;
        _start = start;
        _usualRate = MedianRate(readings, start);
        _maxRate = maxRatePerDay ?? RelativeRateLimit * _usualRate;
        _chains = new RisingReadings[readings.Count];
        _longestSoFar = new int[readings.Count];
    }

    /// <summary>
    /// The largest set that goes on from <paramref name="start"/>, never falls and never rises too fast. Among
    /// equally large sets, the one closest to a steady rate. Readings must be sorted by day and value.
    /// </summary>
    public static bool[] Trusted(IReadOnlyList<CounterReading> readings, CounterReading start, double? maxRatePerDay)
    {
        var filter = new ReadingFilter(readings, start, maxRatePerDay);
        var bestEnd = filter.BuildChains();

        var trusted = new bool[readings.Count];
        for (var index = bestEnd; index != NoReading; index = filter._chains[index].Previous)
        {
            trusted[index] = true;
        }

        return trusted;
    }

    private static double MedianRate(IReadOnlyList<CounterReading> readings, CounterReading start)
    {
        var moved = readings.Where(reading => reading.Value > start.Value);
        double[] rates =
        [
            .. moved.Select(reading => (reading.Value - start.Value) / (reading.Day - start.Day + 1)).Order(),
        ];
        return rates.Length > 0 ? rates[(rates.Length - 1) / 2] : 0;
    }

    /// <summary>Finds the best chain to each reading in turn, and returns the reading that ends the best one.</summary>
    private int BuildChains()
    {
        var bestEnd = NoReading;
        var hasMoved = false;
        for (var end = 0; end < _readings.Count; end++)
        {
            // A zero after the counter has moved is a dead sensor, however often it repeats.
            var isDead = hasMoved && _readings[end].Value == 0;
            hasMoved |= _readings[end].Value > 0;

            var chain = isDead ? RisingReadings.None : BestChainTo(end);
            _chains[end] = chain;
            if (chain.Exists && (bestEnd == NoReading || chain.IsBetterThan(_chains[bestEnd])))
            {
                bestEnd = end;
            }

            _longestSoFar[end] = bestEnd == NoReading ? 0 : _chains[bestEnd].Length;
        }

        return bestEnd;
    }

    private RisingReadings BestChainTo(int end)
    {
        var reading = _readings[end];
        var best = Roughness(_start, reading) is { } fromStart
            ? new RisingReadings(reading.Count, fromStart, NoReading)
            : RisingReadings.None;

        var earliest = Math.Max(0, end - LongestBadRun);
        for (var previous = end - 1; previous >= earliest; previous--)
        {
            var areEarlierChainsTooShort = _longestSoFar[previous] + reading.Count < best.Length;
            if (areEarlierChainsTooShort)
            {
                break;
            }

            var before = _chains[previous];
            if (!before.Exists || Roughness(_readings[previous], reading) is not { } roughness)
            {
                continue;
            }

            var extended = new RisingReadings(before.Length + reading.Count, before.Roughness + roughness, previous);
            if (extended.IsBetterThan(best))
            {
                best = extended;
            }
        }

        return best;
    }

    /// <summary>How far a step strays from the usual rate; null if it falls or rises too fast.</summary>
    private double? Roughness(CounterReading from, CounterReading to)
    {
        var rise = to.Value - from.Value;
        var days = to.Day - from.Day;
        var surprise = rise - _usualRate * days;

        // A day of slack, because a bare date says nothing of the hour.
        var daysWithSlack = days + 1;
        var isPlausible = rise >= 0 && rise <= _maxRate * daysWithSlack;
        return isPlausible ? surprise * surprise / daysWithSlack : null;
    }

    /// <summary>A run of readings that agree with each other.</summary>
    /// <param name="Roughness">Summed over its steps.</param>
    /// <param name="Previous">The reading before its last.</param>
    private readonly record struct RisingReadings(int Length, double Roughness, int Previous)
    {
        public static RisingReadings None => new(0, 0, NoReading);

        public bool Exists => Length > 0;

        public bool IsBetterThan(RisingReadings other) =>
            Length > other.Length || (Length == other.Length && Roughness < other.Roughness);
    }
}
