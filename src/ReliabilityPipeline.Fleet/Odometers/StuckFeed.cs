namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>
/// Finds reports that repeat one value while the vehicle moves on. A parked vehicle repeats its value too, so there
/// must be a sign: the value is the highest that a counter can hold, a claim of that time shows more, or the
/// next report makes up for all the time.
/// </summary>
internal static class StuckFeed
{
    /// <summary>A claim must be ahead by more than this much usage, as workshops round and feeds lag.</summary>
    private const double LagDays = 7;

    /// <summary>A value that needs more than this multiple of the vehicle's rate is a slip of its own.</summary>
    private const double RateSlack = 3;

    /// <summary>A feed that has never moved is suspect only once it has said the same so often.</summary>
    private const int RepeatsFromStart = 3;

    /// <summary>Whether the value fills a counter of some number of digits or bits.</summary>
    public static bool IsCeiling(double value) => CounterResets.Capacities.Contains(Math.Floor(value) + 1);

    /// <param name="sources">In order of time.</param>
    public static List<CounterSource> Among(List<CounterSource> sources, double origin)
    {
        var stuck = new List<CounterSource>();
        var reports = sources.FindAll(source => !source.CameWithFailure);
        for (int first = 0, end = 1; first < reports.Count; first = end++)
        {
            while (end < reports.Count && reports[end].Value == reports[first].Value)
            {
                end++;
            }

            if (reports[end - 1].Day == reports[first].Day || reports[first].Value == 0)
            {
                continue;
            }

            var run = reports[first..end];
            var before = first > 0 ? reports[first - 1].Reading : (CounterReading?)null;
            var mayHaveClaims = reports.Count < sources.Count;
            if (IsSaturated(run[0], before, origin) || (mayHaveClaims && IsOvertaken(run, before, sources, origin)))
            {
                stuck.AddRange(run);
            }
            else if (end < reports.Count && CatchesUp(run, reports[end], origin))
            {
                stuck.AddRange(run[1..]);
            }
        }

        return stuck;
    }

    private static double RateUntil(CounterReading reading, double origin) =>
        reading.Value / (reading.Day - origin + 1);

    /// <summary>
    /// A ceiling that the vehicle cannot have reached is a code for "no value", which the filter drops.
    /// </summary>
    private static bool IsSaturated(CounterSource first, CounterReading? before, double origin)
    {
        if (!IsCeiling(first.Value))
        {
            return false;
        }

        return before is not { } earlier
            || first.Value - earlier.Value
                <= RateSlack * RateUntil(earlier, origin) * (first.Day - earlier.Day + LagDays);
    }

    /// <summary>The rise is far too much for the days since the last repeat, and about right since the first.</summary>
    private static bool CatchesUp(List<CounterSource> run, CounterSource next, double origin)
    {
        var rate = RateUntil(run[0].Reading, origin);
        var rise = next.Value - run[0].Value;
        var isTooFast = rise > RateSlack * rate * (next.Day - run[^1].Day + LagDays);
        var usual = rate * (next.Day - run[0].Day);
        return isTooFast && rise > usual / 2 && rise < 2 * usual;
    }

    private static bool IsOvertaken(
        List<CounterSource> run,
        CounterReading? before,
        List<CounterSource> sources,
        double origin
    )
    {
        var rate = RateUntil(run[0].Reading, origin);
        var hasNeverMoved = before is null && run.Count >= RepeatsFromStart;
        var since = before?.Day ?? origin;
        foreach (var claim in sources.Where(source => source.CameWithFailure && source.Day > since))
        {
            var lead = claim.Value - run[0].Value;
            var isWithinReach = hasNeverMoved || lead <= RateSlack * rate * (claim.Day - since);
            if (claim.Day < run[^1].Day && lead > LagDays * rate && isWithinReach)
            {
                return true;
            }
        }

        return false;
    }
}
