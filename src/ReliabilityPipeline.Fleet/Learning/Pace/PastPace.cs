using ReliabilityPipeline.Fleet.Exposure;

namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>
/// How much history a level rests on, and how fast spares went in it: a check that a planner would make.
/// </summary>
/// <param name="SparesPerUsage">Over the last few horizons, with one spare more than was taken.</param>
internal sealed record PastPace(double WatchedDays, double HorizonDays, double SparesPerUsage)
{
    /// <summary>As far back as a planner looks.</summary>
    private const int Horizons = 4;

    /// <summary>Ageing and chance together seldom take a 95% level this far past the recent pace.</summary>
    private const double SurprisingMultiple = 5;

    /// <summary>A level of a handful is never absurd, whatever the pace.</summary>
    private const int HarmlessLevel = 10;

    /// <summary>Null if no part has run lately.</summary>
    public static PastPace? Of(DemandHistory history)
    {
        var periods = Math.Min(history.Periods.Count, Horizons * history.Periods.PerHorizon);
        var fromDay = history.Periods.EndOfFirst(history.Periods.Count - periods);
        var usage = history.UsageByPeriod.TakeLast(periods).Sum();
        var spares = history.Visits.Where(visit => visit.Day >= fromDay).Sum(visit => visit.Spares);
        return usage > 0
            ? new PastPace(history.Today - history.FirstDay, history.HorizonDays, (spares + 1) / usage)
            : null;
    }

    /// <param name="comingUsage">Of all parts, over the horizon.</param>
    public IEnumerable<string> Doubts(int stockLevel, double comingUsage, int awaitingSpare)
    {
        if (WatchedDays < HorizonDays)
        {
            yield return $"The records cover only {WatchedDays:0} days, less than the {HorizonDays:0} ahead, "
                + "so the level is rough. A prior on the mean life would steady it.";
        }

        var atThatPace = SparesPerUsage * comingUsage + awaitingSpare;
        if (stockLevel > HarmlessLevel && stockLevel > SurprisingMultiple * atThatPace)
        {
            yield return $"The level is far above the {atThatPace:0} spares that the recent pace would take. "
                + "It allows for a rise that the records do not show yet, so check it before ordering.";
        }
    }
}
