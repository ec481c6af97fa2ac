using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>The day on which a record came, and the part that it is about.</summary>
internal readonly record struct Arrival(double Day, string Part);

/// <summary>
/// Infers where a feed's records end, and where a stretch of them is missing, from silences too long for chance.
/// </summary>
internal static class Silences
{
    /// <summary>The odds that a feed lags, by anything from a week to two years, evenly in the logarithm.</summary>
    private const double OddsOfLag = 0.5;
    private const double ShortestLagDays = 7;
    private const double LongestLagDays = 2 * Days.PerYear;

    /// <summary>
    /// A few records may lie past a feed's end, with a wrong date or by another way. Each has this chance.
    /// </summary>
    public const int MostStrays = 3;
    private const double ChanceOfStray = 0.05;

    /// <summary>
    /// A feed has hundreds of silences, and any could be a gap, so one must be far less likely than an end.
    /// </summary>
    private const double ChanceOfTellingGap = 1e-4;

    /// <summary>A gap is nearly a month or more, and nearly twice the feed's usual step.</summary>
    private const double ShortestGapDays = 25;
    private const double StepsInGap = 1.8;

    /// <summary>The dates after a gap whose steps show the feed's rhythm there.</summary>
    private const int DatesAfterGap = 30;

    /// <param name="records">Up to today.</param>
    /// <param name="all">The same records.</param>
    public static Edge End(IReadOnlyList<Arrival> records, Arrivals all, double today)
    {
        var best = (LogOdds: 0.0, Day: today);
        foreach (var last in all.Dates.TakeLast(MostStrays + 1))
        {
            var strays = all.Count(last, today);
            if (strays > MostStrays || today - last <= ShortestLagDays)
            {
                continue;
            }

            var witnesses = strays == 0 ? all : OfPartsHeardAfter(last, records);
            var logOdds =
                LogChanceOfLag(today - last)
                + strays * Math.Log(ChanceOfStray)
                - Math.Log(all.DatesPerDay(last))
                - witnesses.LogChanceOfSilence(last, today - last, strays);
            var hasPace = all.Dates.Length - strays >= Arrivals.MinDays;
            if (hasPace && logOdds > best.LogOdds)
            {
                best = (logOdds, Math.Min(today, last + Math.Max(1, all.UsualStep(last) / 2)));
            }
        }

        // Giving up only a day or two would change nothing, and bring a warning all the same.
        var daysGivenUp = Edge.Weight(best.LogOdds) * (today - best.Day);
        return daysGivenUp < ShortestLagDays ? Edge.Never : new Edge(today - daysGivenUp, EdgeBasis.Inferred);
    }

    public static List<DaySpan> Gaps(Arrivals all)
    {
        var gaps = new List<DaySpan>();
        var dates = all.Dates;
        for (var next = Arrivals.MinDays; next < dates.Length; next++)
        {
            var (last, resumed) = (dates[next - 1], dates[next]);
            var days = resumed - last;
            if (days < ShortestGapDays)
            {
                continue;
            }

            var wellAfter = dates[Math.Min(dates.Length - 1, next + DatesAfterGap)];
            var step = Math.Max(all.UsualStep(last), all.UsualStep(wellAfter));
            var isTelling =
                days >= StepsInGap * step && all.LogChanceOfSilence(last, days) < Math.Log(ChanceOfTellingGap);

            // A feed that comes back at far less than its pace has truly fallen.
            var expectedAfter = all.Expected(last, Math.Min(days, dates[^1] - resumed));
            if (isTelling && all.Count(resumed - 1, resumed + days) >= expectedAfter / 2)
            {
                gaps.Add(new DaySpan(last + Math.Max(1, step / 2), resumed - step / 2));
            }
        }

        return gaps;
    }

    /// <summary>A slow part that goes on as ever is no stray, however many records a cured one used to have.</summary>
    private static Arrivals OfPartsHeardAfter(double day, IReadOnlyList<Arrival> records)
    {
        var parts = records.Where(record => record.Day >= day + 1).Select(record => record.Part).ToHashSet();
        return new Arrivals(records.Where(record => parts.Contains(record.Part)).Select(record => record.Day));
    }

    /// <summary>Per day.</summary>
    private static double LogChanceOfLag(double days) =>
        Math.Log(OddsOfLag / days / Math.Log(LongestLagDays / ShortestLagDays));
}
