namespace ReliabilityPipeline.Fleet.Histories;

internal readonly record struct Reading(double Day, double Value);

/// <summary>Decides which of a counter's readings to trust, from its whole history at once.</summary>
internal static class ReadingFilter
{
    private const double RelativeRateLimit = 100;

    /// <summary>A run of more bad readings than this breaks the chain; it bounds the search on a counter that is mostly noise.</summary>
    private const int LongestBadRun = 2000;

    /// <summary>
    /// The largest set that starts from 0 at <paramref name="origin"/>, never falls and never rises too fast. Among equally
    /// large sets, the one closest to a steady rate. Readings must be sorted by day and value.
    /// </summary>
    public static bool[] Trusted(IReadOnlyList<Reading> readings, double origin, double? maxRatePerDay)
    {
        double[] rates =
        [
            .. readings
                .Where(reading => reading.Value > 0)
                .Select(reading => reading.Value / (reading.Day - origin + 1))
                .Order(),
        ];
        var usualRate = rates.Length > 0 ? rates[(rates.Length - 1) / 2] : 0;
        var maxRate = maxRatePerDay ?? RelativeRateLimit * usualRate;
        var chains = new (int Length, double Roughness, int Previous)[readings.Count];
        var longestSoFar = new int[readings.Count];
        var (last, hasMoved) = (-1, false);
        for (var j = 0; j < readings.Count; j++)
        {
            // A zero after the counter has moved is a dead sensor, however often it repeats.
            var isDead = hasMoved && readings[j].Value == 0;
            hasMoved |= readings[j].Value > 0;
            if (!isDead && Step(new Reading(origin, 0), readings[j]) is { } fromOrigin)
            {
                chains[j] = (1, fromOrigin, -1);
            }

            for (
                var i = j - 1;
                !isDead && i >= Math.Max(0, j - LongestBadRun) && longestSoFar[i] + 1 >= chains[j].Length;
                i--
            )
            {
                if (
                    chains[i].Length > 0
                    && Step(readings[i], readings[j]) is { } roughness
                    && IsBetter((chains[i].Length + 1, chains[i].Roughness + roughness, i), chains[j])
                )
                {
                    chains[j] = (chains[i].Length + 1, chains[i].Roughness + roughness, i);
                }
            }

            if (chains[j].Length > 0 && (last < 0 || IsBetter(chains[j], chains[last])))
            {
                last = j;
            }

            longestSoFar[j] = last < 0 ? 0 : chains[last].Length;
        }

        var trusted = new bool[readings.Count];
        for (; last >= 0; last = chains[last].Previous)
        {
            trusted[last] = true;
        }

        return trusted;

        // A day of slack, because a bare date says nothing of the hour.
        double? Step(Reading from, Reading to)
        {
            double rise = to.Value - from.Value,
                days = to.Day - from.Day,
                surprise = rise - usualRate * days;
            return rise >= 0 && rise <= maxRate * (days + 1) ? surprise * surprise / (days + 1) : null;
        }

        static bool IsBetter((int Length, double Roughness, int) a, (int Length, double Roughness, int) b) =>
            a.Length > b.Length || (a.Length == b.Length && a.Roughness < b.Roughness);
    }
}
